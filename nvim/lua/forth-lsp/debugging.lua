-- Registers `forth-lsp debug` with nvim-dap.
local server = require("forth-lsp.server")
local settings = require("forth-lsp.settings")

local M = {}

local THIS_FILE = { type = "forth", request = "launch", name = "Debug this Forth file", program = "${file}" }

local function adapter(found)
  local client = server.of(vim.api.nvim_get_current_buf())
  local cmd = client and type(client.config.cmd) == "table" and client.config.cmd or require("forth-lsp").cmd
  local args = vim.list_extend({ unpack(cmd, 2) }, { "debug" })
  vim.list_extend(args, client and settings.flags(client) or {})
  -- nvim-dap warns after four seconds, and a large project takes longer to read.
  found({ type = "executable", command = cmd[1], args = args, options = { initialize_timeout_sec = 60 } })
end

--- The user's own adapter and configurations are kept.
---@return table? dap nil where nvim-dap is not installed
function M.register()
  local installed, dap = pcall(require, "dap")
  if not installed then
    return nil
  end
  dap.adapters.forth = dap.adapters.forth or adapter
  dap.configurations.forth = dap.configurations.forth or { THIS_FILE }
  return dap
end

---@param scope "file"|"cursor"|"origin"
function M.run(scope)
  local dap = M.register()
  if not dap then
    return server.complain("debugging needs the nvim-dap plugin")
  elseif scope == "origin" then
    local session = dap.session()
    if not (session and session.stopped_thread_id) then
      return server.complain("stop a Forth program in the debugger first")
    end
    return session:request("stepBackToOrigin", { threadId = session.stopped_thread_id }, function(failure)
      return failure and server.complain(failure.message)
    end)
  elseif vim.bo.modified or vim.fn.filereadable(vim.api.nvim_buf_get_name(0)) == 0 then
    return server.complain("write the file first: the debugger loads it from the disk")
  elseif scope == "file" then
    return dap.run(THIS_FILE)
  end
  require("forth-lsp.tests").at_cursor(function(buffer, line)
    local test = { program = vim.api.nvim_buf_get_name(buffer), testLine = line + 1 }
    dap.run(vim.tbl_extend("force", THIS_FILE, test))
  end)
end

return M
