-- The user's own Forth or board: choosing it, and sending code to it.
local evaluation = require("forth-lsp.evaluation")
local server = require("forth-lsp.server")
local settings = require("forth-lsp.settings")
local terminal = require("forth-lsp.terminal")

local M = {}

local OTHER = { label = "Other", detail = "a command line, or serial:PORT@BAUD" }

---@type fun()?
local cancel_job

--- Without a name, from a list. It holds until Neovim ends.
---@param name string
---@param done fun()?
function M.choose(name, done)
  local buffer = vim.api.nvim_get_current_buf()
  local client = server.needed(buffer)
  local function take(system)
    if system and system ~= "" then
      settings.choose("system", system)
      server.tell_settings(client)
      if done then
        return done()
      end
      vim.notify("Code is now sent to " .. system)
    end
  end
  if not client or name ~= "" then
    return client and take(name)
  end
  server.ask(client, buffer, "forth.systems", {}, function(found)
    vim.ui.select(vim.list_extend(found or {}, { OTHER }), {
      prompt = "Which Forth or board should run your code?",
      format_item = function(one)
        return ("%s (%s)"):format(one.label, one.detail)
      end,
    }, function(choice)
      if choice and not choice.system then
        return vim.ui.input({ prompt = "Command line, or serial:PORT@BAUD: " }, take)
      end
      take(choice and choice.system)
    end)
  end)
end

--- Asks for a system first if there is none yet.
---@param job fun(client: table, buffer: integer)
function M.with_system(job)
  local buffer = vim.api.nvim_get_current_buf()
  local client = server.needed(buffer)
  if client and (settings.get(client, "system") or "") ~= "" then
    job(client, buffer)
  elseif client then
    M.choose("", function()
      job(client, buffer)
    end)
  end
end

---@param sent table
local function list_fault(sent)
  local item = { bufnr = vim.uri_to_bufnr(sent.uri), type = "E", text = sent.message }
  item.lnum, item.col = (sent.line or 0) + 1, (sent.column or 0) + 1
  vim.fn.setqflist({}, " ", { title = "Forth send", items = { item } })
end

--- A range wins over the part that is named.
---@param command table what a user command is given
---@param part "file"|"definition"
function M.send(command, part)
  local cursor = vim.api.nvim_win_get_cursor(0)
  M.with_system(function(client, buffer)
    local wish = { force = command.bang }
    if command.range > 0 then
      wish.range = evaluation.range_of(command, client.offset_encoding)
    elseif part == "definition" then
      wish.position = evaluation.position(cursor[1], cursor[2], client.offset_encoding)
    end
    cancel_job = server.ask(client, buffer, "forth.send", wish, function(sent)
      cancel_job = nil
      if not sent then
        return
      elseif sent.status == "sent" then
        local printed = terminal.is_shown() and "" or vim.trim(sent.output or "")
        return vim.notify(sent.message .. (printed ~= "" and "\n" .. printed or ""))
      elseif sent.uri then
        list_fault(sent)
      end
      server.complain(sent.message .. (sent.status == "refused" and "; :ForthSend! sends it anyway" or ""))
    end)
  end)
end

function M.open_terminal()
  M.with_system(function(client, buffer)
    cancel_job = server.ask(client, buffer, "forth.connect", {}, function(connected)
      cancel_job = nil
      return connected and terminal.open(client, buffer, connected.system)
    end)
  end)
end

function M.read_words()
  M.with_system(function(client, buffer)
    cancel_job = server.ask(client, buffer, "forth.readWords", {}, function(result)
      cancel_job = nil
      return result and vim.notify(result.message)
    end)
  end)
end

function M.disconnect()
  local buffer = terminal.source() or vim.api.nvim_get_current_buf()
  local client = server.needed(buffer)
  if cancel_job then
    cancel_job()
  end
  if client then
    server.ask(client, buffer, "forth.disconnect", {}, function()
      vim.notify("Disconnected")
    end)
  end
end

return M
