require("forth-lsp.filetype").register()
