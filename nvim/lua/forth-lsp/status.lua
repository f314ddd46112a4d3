-- Shows the dialect that a buffer is checked as, and why.
local server = require("forth-lsp.server")

local M = {}

local STATUS_LINE = "%<%f %h%m%r%=%{get(b:, 'forth_lsp_status', '')}  %-14.(%l,%c%V%) %P"

---@param buffer integer
---@param in_status_line boolean whether to show it where the user has left the status line as it comes
function M.refresh(buffer, in_status_line)
  local client = server.of(buffer)
  if not client then
    return
  end
  server.ask(client, buffer, "forth.describe", {}, function(found)
    if not found then
      return
    end
    vim.b[buffer].forth_lsp_status = ("%s (%s)"):format(found.dialect, found.reason)
    local default = vim.api.nvim_get_option_info("statusline").default
    for _, window in ipairs(in_status_line and vim.fn.win_findbuf(buffer) or {}) do
      vim.api.nvim_win_call(window, function()
        if vim.api.nvim_eval("&statusline") == default then
          vim.cmd("setlocal statusline=" .. vim.fn.escape(STATUS_LINE, " "))
        end
      end)
    end
    vim.cmd("redrawstatus!")
  end)
end

return M
