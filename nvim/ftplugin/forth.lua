-- A Forth word is whatever lies between blanks.
vim.bo.iskeyword = "33-126,128-255"
vim.bo.commentstring = "\\ %s"

require("forth-lsp.debugging").register()
