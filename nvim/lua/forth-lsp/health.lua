-- :checkhealth forth-lsp
local server = require("forth-lsp.server")

local M = {}

local INSTALL = "With Python 3.11 or newer, run `pipx install .` in a clone of forth-lsp."

--- These have moved, and have been renamed, since 0.7.
---@param kind string
local function report(kind, ...)
  local health = vim.health or require("health")
  return (health[kind] or health["report_" .. kind])(...)
end

---@param clients table[]
local function check_program(clients)
  local entry = clients[1] and clients[1].config or vim.lsp.config and vim.lsp.config.forth_lsp or {}
  local cmd = type(entry.cmd) == "table" and entry.cmd or require("forth-lsp").cmd
  if vim.fn.executable(cmd[1]) == 0 then
    return report("error", ("`%s` was not found"):format(cmd[1]), { INSTALL })
  end
  local version = vim.trim(vim.fn.system(vim.list_extend(vim.deepcopy(cmd), { "--version" })))
  if vim.v.shell_error == 0 and vim.startswith(version, "forth-lsp ") then
    report("ok", ("%s, at %s"):format(version, vim.fn.exepath(cmd[1])))
  else
    report("error", ("`%s --version` says: %s"):format(cmd[1], version), { INSTALL })
  end
end

local function check_buffers()
  local forth = vim.tbl_filter(function(buffer)
    local options = vim.bo[buffer]
    return vim.api.nvim_buf_is_loaded(buffer) and options.filetype == "forth" and options.buftype == ""
  end, vim.api.nvim_list_bufs())
  if #forth == 0 then
    report("info", "No Forth buffer is open. If a Forth file is, `:set filetype=forth` there.")
  end
  for _, buffer in ipairs(forth) do
    local name = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":~:.")
    if server.of(buffer) then
      report("ok", "The server is attached to " .. name)
    else
      report("warn", "The server is not attached to " .. name, {
        'Call require("forth-lsp").setup() in init.lua.',
        "If it has started and stopped, its log is " .. vim.lsp.get_log_path(),
      })
    end
  end
end

function M.check()
  report("start", "forth-lsp")
  local clients = vim.tbl_filter(function(client)
    return client.name == "forth_lsp" or server.is_ours(client)
  end, server.all_clients())
  check_program(clients)
  for _, client in ipairs(clients) do
    if client.initialized and not server.is_ours(client) then
      local advice = { "Put this one first on the PATH." }
      report("warn", "Another server runs as forth_lsp, and it cannot run tests", advice)
    end
  end
  check_buffers()
  if not require("forth-lsp.debugging").register() then
    report("info", "Debugging needs the nvim-dap plugin.")
  end
  if not vim.lsp.inlay_hint then
    report("info", "Inlay hints need Neovim 0.10 or newer.")
  end
end

return M
