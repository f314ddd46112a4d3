if vim.g.loaded_forth_lsp then
  return
end
vim.g.loaded_forth_lsp = true

--- Modules are loaded when they are first used.
local forth = setmetatable({}, {
  __index = function(_, name)
    return require("forth-lsp." .. name)
  end,
})

--- A command whose argument is one of some words. The first is the default.
---@param name string
---@param words string[]
---@param options table
---@param job fun(word: string, command: table)
local function command_with(name, words, options, job)
  local function complete(typed)
    return vim.tbl_filter(function(word)
      return vim.startswith(word, typed)
    end, words)
  end
  vim.api.nvim_create_user_command(name, function(command)
    local word = command.args == "" and words[1] or command.args
    if vim.tbl_contains(words, word) then
      job(word, command)
      return
    end
    local choices = table.concat(words, ", ", 1, #words - 1) .. " or " .. words[#words]
    forth.server.complain((":%s takes %s, not %s"):format(name, choices, word))
  end, vim.tbl_extend("force", options, { nargs = "?", complete = complete }))
end

local function run_tests(scope, on_system)
  if scope == "file" then
    forth.tests.run(vim.api.nvim_get_current_buf(), nil, on_system)
  else
    forth.tests.at_cursor(function(buffer, line)
      forth.tests.run(buffer, line, on_system)
    end)
  end
end

local about = "Run this file's tests, or the one under the cursor"
command_with("ForthTest", { "file", "cursor", "stop" }, { desc = about }, function(scope)
  if scope == "stop" then
    return forth.tests.stop()
  end
  run_tests(scope, false)
end)

about = "Run tests on your own Forth or board"
command_with("ForthTestOn", { "file", "cursor" }, { desc = about }, function(scope)
  forth.system.with_system(function()
    run_tests(scope, true)
  end)
end)

about = "Run tests, and mark the words that never ran"
command_with("ForthCoverage", { "all", "file", "clear" }, { desc = about }, function(scope)
  if scope == "clear" then
    return forth.coverage.clear()
  end
  forth.coverage.run(scope == "file")
end)

about = "Debug this file or the test under the cursor, or run back to where the top item was made"
command_with("ForthDebug", { "file", "cursor", "origin" }, { desc = about }, function(scope)
  forth.debugging.run(scope)
end)

local sending = { desc = "Send the file, a definition or a range to your Forth", range = true, bang = true }
command_with("ForthSend", { "file", "definition" }, sending, function(part, command)
  forth.system.send(command, part)
end)

vim.api.nvim_create_user_command("ForthEval", function(command)
  forth.evaluation.run(command)
end, { range = true, desc = "Run this line or the selection, and show the stacks" })

vim.api.nvim_create_user_command("ForthValues", function()
  forth.evaluation.toggle_values()
end, { desc = "Show recorded values at the line ends, or stop showing them" })

vim.api.nvim_create_user_command("ForthAllow", function()
  local buffer = vim.api.nvim_get_current_buf()
  local client = forth.server.needed(buffer)
  if client then
    forth.folders.offer(client, buffer, function()
      vim.notify("This file needs no folder that evaluation may not read")
    end)
  end
end, { desc = "Let evaluation read the outside folders that this file needs" })

vim.api.nvim_create_user_command("ForthSystem", function(command)
  forth.system.choose(command.args)
end, { nargs = "*", desc = "Choose your own Forth or board" })

vim.api.nvim_create_user_command("ForthTerminal", function()
  forth.system.open_terminal()
end, { desc = "Open a terminal on your Forth or board" })

vim.api.nvim_create_user_command("ForthWords", function()
  forth.system.read_words()
end, { desc = "Ask your Forth or board for its words, for the checker" })

vim.api.nvim_create_user_command("ForthDisconnect", function()
  forth.system.disconnect()
end, { desc = "Stop sending, and close the connection to your Forth or board" })

-- A test lens gives the same signs and quickfix list as :ForthTest.
vim.lsp.commands["forth.runTests"] = function(command)
  local wish = command.arguments[1]
  forth.tests.run(vim.uri_to_bufnr(wish.uri), wish.line)
end

vim.lsp.handlers["forth/systemOutput"] = function(_, output)
  forth.terminal.write(output.text)
end

vim.lsp.handlers["forth/systemState"] = function(_, state)
  if state.message and state.message ~= "" then
    forth.terminal.note(state.message)
  end
end
