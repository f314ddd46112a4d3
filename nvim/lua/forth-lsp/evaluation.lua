-- Runs some lines or the selection, and shows the stacks.
local server = require("forth-lsp.server")

local M = {}

--- In the units that the server counts in.
---@param line integer counted from 1
---@param bytes integer how many of the line lie before the position
---@param encoding string
function M.position(line, bytes, encoding)
  return { line = line - 1, character = server.units(vim.fn.getline(line):sub(1, bytes), encoding) }
end

--- A command gets only lines. Where they are those of a selection of characters, that is what was meant.
---@param command table
---@return integer first, integer last bytes before the start and before the end
local function columns(command)
  local from, to = vim.fn.getpos("'<"), vim.fn.getpos("'>")
  local last_line = vim.fn.getline(command.line2)
  local same_lines = command.range == 2 and from[2] == command.line1 and to[2] == command.line2
  if same_lines and vim.fn.visualmode() == "v" then
    local last = math.min(to[3], #last_line + 1)
    local character = vim.o.selection == "exclusive" and "" or vim.fn.matchstr(last_line:sub(last), ".")
    return from[3] - 1, last - 1 + #character
  end
  return 0, #last_line
end

---@param command table what a user command is given
---@param encoding string
function M.range_of(command, encoding)
  local first, last = columns(command)
  return {
    start = M.position(command.line1, first, encoding),
    ["end"] = M.position(command.line2, last, encoding),
  }
end

function M.toggle_values()
  local buffer = vim.api.nvim_get_current_buf()
  if not vim.lsp.inlay_hint then
    return server.complain("values at the line ends need Neovim 0.10 or newer")
  end
  local client = server.needed(buffer)
  if client then
    server.ask(client, buffer, "forth.showValues", {}, function(result)
      if result and result.shown then
        vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
      end
    end)
  end
end

---@param command table what a user command is given
function M.run(command)
  local buffer = vim.api.nvim_get_current_buf()
  local client = server.needed(buffer)
  if not client then
    return
  end
  local range = M.range_of(command, client.offset_encoding)
  server.ask(client, buffer, "forth.evaluate", { range = range }, function(result)
    if not result then
      return
    end
    local stopped = result.problem ~= ""
    local outcome = stopped and "stops: " .. result.problem or result.before .. " → " .. result.after
    local printed = result.output:gsub("%s+$", "")
    local level = stopped and vim.log.levels.WARN or vim.log.levels.INFO
    local note = result.note and "  note: " .. result.note or ""
    vim.notify(outcome .. (printed ~= "" and "  prints: " .. printed or "") .. note, level)
  end)
end

return M
