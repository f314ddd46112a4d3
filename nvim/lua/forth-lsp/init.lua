-- Starts the server for Forth buffers. The commands also work with a server that was started otherwise.
local server = require("forth-lsp.server")

local M = {}

local NAME = "forth_lsp"
local ROOT_MARKERS = { ".forth-lsp.toml", ".git" }

--- The command that starts the server, as far as is known.
M.cmd = { "forth-lsp" }

---@param buffer integer
---@return string
local function root_of(buffer)
  local own = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":p:h")
  for _, marker in ipairs(ROOT_MARKERS) do
    local folder, below = own, nil
    while folder ~= below do
      if vim.fn.getftype(folder .. "/" .. marker) ~= "" then
        return folder
      end
      folder, below = vim.fn.fnamemodify(folder, ":h"), folder
    end
  end
  return own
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
    local root = root_of(buffer)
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
  if server.of(buffer) then
    vim.api.nvim_buf_call(buffer, function()
      vim.lsp.codelens.refresh({ bufnr = buffer })
    end)
  end
end

---@param options? { cmd?: string[], settings?: table, lenses?: boolean }
function M.setup(options)
  options = options or {}
  for name, value in pairs(options) do
    local kind = ({ cmd = "table", settings = "table", lenses = "boolean" })[name]
    if type(value) ~= kind then
      local fault = kind and "must be a " .. kind or "is unknown; the options are cmd, settings and lenses"
      return server.complain(("the option `%s` %s"):format(name, fault))
    end
  end
  local existing = vim.lsp.config and vim.lsp.config[NAME] or {}
  M.cmd = options.cmd or existing.cmd or M.cmd
  local group = vim.api.nvim_create_augroup("forth-lsp", {})
  if type(M.cmd) == "table" and vim.fn.executable(M.cmd[1] or "") == 0 then
    return vim.api.nvim_create_autocmd("FileType", {
      group = group,
      pattern = "forth",
      once = true,
      callback = vim.schedule_wrap(function()
        server.complain(("`%s` was not found; see :checkhealth forth-lsp"):format(M.cmd[1]))
      end),
    })
  end

  local config = { cmd = M.cmd, init_options = options.settings }
  if options.lenses ~= false then
    local events = { "BufEnter", "InsertLeave", "TextChanged", vim.lsp.config and "LspAttach" or nil }
    vim.api.nvim_create_autocmd(events, {
      group = group,
      callback = function(event)
        refresh_lenses(event.buf)
      end,
    })
  end
  if vim.lsp.config then
    config.filetypes = existing.filetypes or { "forth" }
    config.root_markers = existing.root_markers or ROOT_MARKERS
    vim.lsp.config(NAME, config)
    vim.lsp.enable(NAME)
  else
    config.on_attach = options.lenses ~= false and vim.schedule_wrap(function(_, buffer)
      refresh_lenses(buffer)
    end) or nil
    enable_by_hand(config, group)
  end
end

return M
