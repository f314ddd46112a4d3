-- A terminal on the connection that the server holds to the user's Forth. The system echoes what is typed.
local server = require("forth-lsp.server")

local M = {}

local MOST_KEPT = 100000
local HEIGHT = 12

---@type { buffer: integer, channel: integer, source: integer }?
local open
--- What was said while no terminal was there to show it.
local unseen = ""

---@param text string
function M.write(text)
  if open then
    vim.api.nvim_chan_send(open.channel, text)
  else
    unseen = (unseen .. text):sub(-MOST_KEPT)
  end
end

---@param message string
function M.note(message)
  M.write("\r\n\27[2m" .. message .. "\27[0m\r\n")
end

---@return boolean
function M.is_shown()
  return open ~= nil and #vim.fn.win_findbuf(open.buffer) > 0
end

--- The Forth buffer that it was opened from, if the cursor is in the terminal.
---@return integer?
function M.source()
  return open and open.buffer == vim.api.nvim_get_current_buf() and open.source or nil
end

---@param client table
---@param source integer
---@param system string
local function create(client, source, system)
  local buffer = vim.api.nvim_create_buf(true, true)
  vim.api.nvim_win_set_buf(0, buffer)
  local function ask(command, wish)
    server.ask(client, vim.api.nvim_buf_is_loaded(source) and source or buffer, command, wish, function() end)
  end
  local channel = vim.api.nvim_open_term(buffer, {
    on_input = vim.schedule_wrap(function(_, _, _, text)
      ask("forth.type", { text = text })
    end),
  })
  vim.api.nvim_buf_set_name(buffer, "forth://" .. system)
  open = { buffer = buffer, channel = channel, source = source }
  -- A port that is left open is lost to every other program.
  vim.api.nvim_create_autocmd("BufUnload", {
    buffer = buffer,
    once = true,
    callback = function()
      open = nil
      ask("forth.disconnect", {})
    end,
  })
  M.write(unseen)
  unseen = ""
end

---@param client table
---@param source integer
---@param system string
function M.open(client, source, system)
  if M.is_shown() then
    vim.fn.win_gotoid(vim.fn.win_findbuf(open.buffer)[1])
  else
    vim.cmd("botright " .. HEIGHT .. "split")
    if open then
      vim.api.nvim_win_set_buf(0, open.buffer)
    else
      create(client, source, system)
    end
  end
  vim.cmd("startinsert")
end

return M
