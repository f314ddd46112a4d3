-- Offers to let evaluation read the outside folders that a file needs.
local server = require("forth-lsp.server")
local settings = require("forth-lsp.settings")

local M = {}

---@param client table
---@param buffer integer
---@param if_none fun()?
function M.offer(client, buffer, if_none)
  server.ask(client, buffer, "forth.describe", {}, function(found)
    if not found or #found.outside == 0 then
      return if_none and if_none()
    end
    local named = table.concat(found.outside, " and ")
    local prompt = ("To run this file, Forth must read %s, outside the workspace."):format(named)
    vim.ui.select({ "Allow", "Not now" }, { prompt = prompt }, function(choice)
      if choice == "Allow" then
        settings.allow(client, found.outside)
        server.tell_settings(client)
        vim.notify("Evaluation may now read " .. named)
      end
    end)
  end)
end

return M
