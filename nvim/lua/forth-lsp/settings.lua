-- The settings that the user chooses while Neovim runs: a system, and the folders that evaluation may read.
local M = {}

local SECTION = "forth-lsp"
local ALLOWED = vim.fn.stdpath("data") .. "/forth-lsp/allowed-folders"

local chosen = {}
if vim.fn.filereadable(ALLOWED) == 1 then
  chosen.allowed_folders = vim.fn.readfile(ALLOWED)
end

--- The one in force.
---@param client table
---@param name string
function M.get(client, name)
  local sent = (client.settings or client.config.settings or {})[SECTION] or {}
  return vim.F.if_nil(chosen[name], vim.F.if_nil(sent[name], (client.config.init_options or {})[name]))
end

--- Brings a client's own settings up to date, which it also answers the server's questions from.
---@param client table
---@return table? settings nil if they were up to date
function M.merged_into(client)
  local all = client.settings or client.config.settings or {}
  local section = vim.tbl_extend("force", all[SECTION] or {}, chosen)
  if next(chosen) == nil or vim.deep_equal(section, all[SECTION]) then
    return nil
  end
  all[SECTION], client.config.settings = section, all
  return all
end

---@param name string
function M.choose(name, value)
  chosen[name] = value
end

--- These are remembered, outside any project.
---@param client table
---@param folders string[]
function M.allow(client, folders)
  chosen.allowed_folders = vim.list_extend(vim.deepcopy(M.get(client, "allowed_folders") or {}), folders)
  vim.fn.mkdir(vim.fn.fnamemodify(ALLOWED, ":h"), "p")
  vim.fn.writefile(folders, ALLOWED, "a")
end

--- The same choices, for a command of forth-lsp that runs Forth.
---@param client table
---@return string[]
function M.flags(client)
  local flags, root = {}, client.config.root_dir or vim.fn.getcwd()
  for _, name in ipairs({ "dialect", "cell_bits", "float_stack" }) do
    local value = M.get(client, name)
    vim.list_extend(flags, value and { ("--%s=%s"):format(name:gsub("_", "-"), value) } or {})
  end
  for _, folder in ipairs(M.get(client, "include") or {}) do
    local is_relative = not folder:match("^[/\\~]") and not folder:match("^%a:")
    vim.list_extend(flags, { "-I", is_relative and root .. "/" .. folder or vim.fn.fnamemodify(folder, ":p") })
  end
  return vim.list_extend(flags, { "-I", root })
end

return M
