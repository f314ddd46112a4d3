-- Starts the server for Forth buffers. The commands also work with a server that was started otherwise.
local project = require("forth-lsp.project")
local server = require("forth-lsp.server")
local status = require("forth-lsp.status")

local M = {}

local NAME = "forth_lsp"
local OPTIONS = { cmd = "table", settings = "table", lenses = "boolean", statusline = "boolean" }

--- The command that starts the server, as far as is known.
M.cmd = { "forth-lsp" }

--- Windows would look for a bare name in the working directory first, and that is the workspace.
---@param cmd string[]
---@return string[]? nil if it is not on the PATH
local function from_path(cmd)
  if type(cmd) ~= "table" or vim.fn.has("win32") == 0 or (cmd[1] or "/"):find("[/\\]") then
    return cmd
  end
  for folder in vim.gsplit(vim.env.PATH or "", ";", true) do
    local program = ("%s\\%s.exe"):format(folder, (cmd[1]:gsub("%.exe$", "")))
    if folder:match("^%a:[/\\]") and vim.fn.executable(program) == 1 then
      return { program, unpack(cmd, 2) }
    end
  end
  return nil
end

--- What vim.lsp.enable does from 0.11 on.
---@param config table
---@param group integer
local function enable_by_hand(config, group)
  local by_root = {}
  local function attach(buffer)
    if vim.bo[buffer].filetype ~= "forth" or vim.bo[buffer].buftype ~= "" then
      return
    end
    local root = project.root_of(buffer)
    if not (by_root[root] and vim.lsp.get_client_by_id(by_root[root])) then
      by_root[root] = vim.lsp.start_client(vim.tbl_extend("keep", config, { name = NAME, root_dir = root }))
    end
    if by_root[root] then
      vim.lsp.buf_attach_client(buffer, by_root[root])
    end
  end
  vim.api.nvim_create_autocmd("FileType", {
    group = group,
    pattern = "forth",
    callback = function(event)
      attach(event.buf)
    end,
  })
  vim.tbl_map(attach, vim.api.nvim_list_bufs())
end

---@param buffer integer
local function refresh_lenses(buffer)
  if not server.of(buffer) then
    return
  elseif vim.lsp.codelens.enable then
    -- From 0.12 on, Neovim refreshes them by itself.
    return vim.lsp.codelens.enable(true, { bufnr = buffer })
  end
  vim.api.nvim_buf_call(buffer, function()
    vim.lsp.codelens.refresh({ bufnr = buffer })
  end)
end

--- For a status line of your own: the dialect that the buffer is checked as, and why.
---@return string
function M.status()
  return vim.b.forth_lsp_status or ""
end

---@param options? { cmd?: string[], settings?: table, lenses?: boolean, statusline?: boolean }
function M.setup(options)
  options = options or {}
  for name, value in pairs(options) do
    local kind = OPTIONS[name]
    if type(value) ~= kind then
      local fault = kind and "must be a " .. kind
        or "is unknown; the options are cmd, settings, lenses and statusline"
      return server.complain(("the option `%s` %s"):format(name, fault))
    end
  end
  local existing = vim.lsp.config and vim.lsp.config[NAME] or {}
  M.cmd = options.cmd or existing.cmd or M.cmd
  local group = vim.api.nvim_create_augroup("forth-lsp", {})
  local cmd = from_path(M.cmd)
  if not cmd or (type(cmd) == "table" and vim.fn.executable(cmd[1] or "") == 0) then
    return vim.api.nvim_create_autocmd("FileType", {
      group = group,
      pattern = "forth",
      once = true,
      callback = vim.schedule_wrap(function()
        server.complain(("`%s` was not found; see :checkhealth forth-lsp"):format(M.cmd[1]))
      end),
    })
  end

  M.cmd = cmd
  local function refresh(buffer)
    if options.lenses ~= false then
      refresh_lenses(buffer)
    end
    status.refresh(buffer, options.statusline ~= false)
  end
  local events = { "BufEnter", "BufWritePost", "InsertLeave", "TextChanged" }
  vim.list_extend(events, vim.lsp.config and { "LspAttach" } or {})
  vim.api.nvim_create_autocmd(events, {
    group = group,
    callback = function(event)
      refresh(event.buf)
    end,
  })
  local config = { cmd = M.cmd, init_options = options.settings }
  if vim.lsp.config then
    config.filetypes = existing.filetypes or { "forth" }
    if not (existing.root_dir or existing.root_markers) then
      config.root_dir = function(buffer, found)
        found(project.root_of(buffer))
      end
    end
    vim.lsp.config(NAME, config)
    vim.lsp.enable(NAME)
  else
    config.on_attach = vim.schedule_wrap(function(_, buffer)
      refresh(buffer)
    end)
    enable_by_hand(config, group)
  end
end

return M
