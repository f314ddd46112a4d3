if vim.g.loaded_forth_lsp then
  return
end
vim.g.loaded_forth_lsp = true

vim.api.nvim_create_user_command("ForthTest", function(command)
  local tests, scope = require("forth-lsp.tests"), command.args
  if scope == "" or scope == "file" then
    tests.run(vim.api.nvim_get_current_buf())
  elseif scope == "cursor" then
    tests.run_at_cursor()
  elseif scope == "stop" then
    tests.stop()
  else
    require("forth-lsp.server").complain(":ForthTest takes file, cursor or stop, not " .. scope)
  end
end, {
  nargs = "?",
  desc = "Run this file's tests, or the one under the cursor",
  complete = function(typed)
    return vim.tbl_filter(function(scope)
      return vim.startswith(scope, typed)
    end, { "file", "cursor", "stop" })
  end,
})

vim.api.nvim_create_user_command("ForthEval", function(command)
  require("forth-lsp.evaluation").run(command)
end, { range = true, desc = "Run this line or the selection, and show the stacks" })

-- A test lens gives the same signs and quickfix list as :ForthTest.
vim.lsp.commands["forth.runTests"] = function(command)
  local wish = command.arguments[1]
  require("forth-lsp.tests").run(vim.uri_to_bufnr(wish.uri), wish.line)
end
