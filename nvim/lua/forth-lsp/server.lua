-- Finds the server of a buffer, whoever started it, and asks it things.
local settings = require("forth-lsp.settings")

local M = {}

local IS_MODERN = vim.fn.has("nvim-0.11") == 1

---@param message string
function M.complain(message)
  vim.notify("forth-lsp: " .. message, vim.log.levels.WARN)
end

--- Before 0.11 a client's functions are not methods.
local function call(client, name, ...)
  if IS_MODERN then
    return client[name](client, ...)
  end
  return client[name](...)
end

---@param client table
---@return boolean
function M.is_ours(client)
  local provider = (client.server_capabilities or {}).executeCommandProvider or {}
  return vim.tbl_contains(provider.commands or {}, "forth.runTests")
end

---@return table[]
function M.all_clients()
  return (vim.lsp.get_clients or vim.lsp.get_active_clients)()
end

---@param buffer integer
---@return table? client
function M.of(buffer)
  for _, client in ipairs(M.all_clients()) do
    if M.is_ours(client) and vim.lsp.buf_is_attached(buffer, client.id) then
      return client
    end
  end
end

--- Sends what the user has chosen since it was last told.
---@param client table
function M.tell_settings(client)
  local changed = settings.merged_into(client)
  if changed then
    call(client, "notify", "workspace/didChangeConfiguration", { settings = changed })
  end
end

--- The length of a text as the server counts it.
---@param text string
---@param encoding string
---@return integer
function M.units(text, encoding)
  local _, characters = text:gsub("[^\128-\191]", "")
  local _, astral = text:gsub("[\240-\247]", "")
  return ({ ["utf-8"] = #text, ["utf-32"] = characters })[encoding] or characters + astral
end

--- As `of`, but tells the user when there is none.
---@param buffer integer
---@return table? client
function M.needed(buffer)
  local client = M.of(buffer)
  if not client then
    M.complain("no server is attached to this buffer; see :checkhealth forth-lsp")
  end
  return client
end

--- `done` gets nil after a failure, which has then been told.
---@param client table
---@param buffer integer
---@param command string
---@param wish table
---@param done fun(result: any)
---@return fun() cancel
function M.ask(client, buffer, command, wish, done)
  M.tell_settings(client)
  local argument = vim.tbl_extend("keep", wish, { uri = vim.uri_from_bufnr(buffer), quiet = true })
  local params = { command = command, arguments = { argument } }
  local cancelled = false
  local _, id = call(client, "request", "workspace/executeCommand", params, function(failure, result)
    if cancelled or not vim.api.nvim_buf_is_loaded(buffer) then
      return
    end
    if failure then
      M.complain(failure.message)
    end
    done(result)
  end, buffer)
  return function()
    cancelled = true
    if id then
      call(client, "cancel_request", id)
    end
  end
end

return M
