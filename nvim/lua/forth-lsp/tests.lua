-- Runs tests, and shows the results as signs and in the quickfix list.
local server = require("forth-lsp.server")

local M = {}

local TITLE = "Forth tests"
local SIGNS = "forth-lsp-tests"
-- Above the signs of diagnostics, as a failure is a diagnostic too.
local PRIORITY = 20

---@type fun()?
local cancel_run

---@param buffer integer
---@param line integer? counted from 0
---@param rows table[]
local function place_signs(buffer, line, rows)
  local green = vim.fn.hlexists("DiagnosticOk") == 1 and "DiagnosticOk" or "MoreMsg"
  vim.cmd("highlight default link ForthTestPassed " .. green)
  vim.cmd("highlight default link ForthTestFailed DiagnosticError")
  -- Not extmarks, whose signs 0.7 draws under those of diagnostics.
  vim.fn.sign_define("ForthTestPassed", { text = "✓", texthl = "ForthTestPassed" })
  vim.fn.sign_define("ForthTestFailed", { text = "✗", texthl = "ForthTestFailed" })
  for _, sign in ipairs(vim.fn.sign_getplaced(buffer, { group = SIGNS })[1].signs) do
    if not line or sign.lnum == line + 1 then
      vim.fn.sign_unplace(SIGNS, { buffer = buffer, id = sign.id })
    end
  end
  local passed = {}
  for _, row in ipairs(rows) do
    local number = row.place[1] + 1
    if row.uri == vim.uri_from_bufnr(buffer) then
      passed[number] = passed[number] ~= false and row.status == "passed"
    end
  end
  for number, all in pairs(passed) do
    local name = all and "ForthTestPassed" or "ForthTestFailed"
    vim.fn.sign_place(0, SIGNS, name, buffer, { lnum = number, priority = PRIORITY })
  end
end

---@param row table
---@return table
local function quickfix_item(row)
  local text = (row.in_test and "" or "loading failed: ") .. row.message
  local printed = vim.trim((row.output:gsub("%s+", " ")))
  return {
    bufnr = vim.uri_to_bufnr(row.uri),
    lnum = row.place[1] + 1,
    col = row.place[2] + 1,
    type = "E",
    text = text .. (printed ~= "" and "; prints: " .. printed or ""),
  }
end

--- Another command's list is kept, unless there are failures to show.
---@param failures table[]
local function list_failures(failures)
  local is_ours = vim.fn.getqflist({ title = 0 }).title == TITLE
  if is_ours or #failures > 0 then
    local items = vim.tbl_map(quickfix_item, failures)
    vim.fn.setqflist({}, is_ours and "r" or " ", { title = TITLE, items = items })
    local window = vim.api.nvim_get_current_win()
    vim.cmd("botright cwindow " .. math.min(#failures + 1, 10))
    if vim.api.nvim_win_is_valid(window) then
      vim.api.nvim_set_current_win(window)
    end
  end
end

--- Only one run is under way at a time.
---@param buffer integer
---@param command string
---@param wish table
---@param rows_of fun(result: any, client: table): table[], string? the rows, and more for the summary
function M.start(buffer, command, wish, rows_of)
  local client = server.needed(buffer)
  if not client then
    return
  end
  if cancel_run then
    cancel_run()
  end
  local tick = vim.api.nvim_buf_get_changedtick(buffer)
  cancel_run = server.ask(client, buffer, command, wish, function(result)
    cancel_run = nil
    if not result then
      return
    end
    local rows, more = rows_of(result, client)
    local failures, errors = {}, 0
    for _, row in ipairs(rows) do
      table.insert(row.status == "passed" and {} or failures, row)
      errors = errors + (row.status == "error" and 1 or 0)
    end
    -- After an edit, the lines may no longer be those of the tests.
    place_signs(buffer, wish.line, tick == vim.api.nvim_buf_get_changedtick(buffer) and rows or {})
    list_failures(failures)
    local summary = ("%d passed, %d failed"):format(#rows - #failures, #failures) .. (more or "")
    local level = #failures > 0 and vim.log.levels.WARN or vim.log.levels.INFO
    vim.notify(#rows > 0 and summary or "No test ran", level)
    if errors > 0 and not wish.on_system then
      require("forth-lsp.folders").offer(client, buffer)
    end
  end)
end

---@param buffer integer
---@param line integer? counted from 0; without it, the whole file
---@param on_system boolean? whether on the user's own Forth
function M.run(buffer, line, on_system)
  M.start(buffer, "forth.runTests", { line = line, on_system = on_system or nil }, function(rows)
    return rows
  end)
end

---@param job fun(buffer: integer, line: integer) gets the first line of the test, counted from 0
function M.at_cursor(job)
  local buffer, line = vim.api.nvim_get_current_buf(), vim.fn.line(".") - 1
  local client = server.needed(buffer)
  if not client then
    return
  end
  server.ask(client, buffer, "forth.describe", {}, function(found)
    for _, test in ipairs(found and found.tests or {}) do
      if test.line <= line and line <= test.end_line then
        return job(buffer, test.line)
      end
    end
    server.complain("there is no test under the cursor")
  end)
end

function M.stop()
  if not cancel_run then
    return server.complain("no tests are running")
  end
  cancel_run()
  cancel_run = nil
  vim.notify("The tests were stopped")
end

return M
