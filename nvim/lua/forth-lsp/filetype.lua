-- Gives Forth files their file type, and leaves F# and Fortran alone.
local content = require("forth-lsp.content")

local M = {}

local MOST_LINES = 500

---@param buffer integer
---@param path string
---@return boolean
local function is_forth(buffer, path)
  local suffix = content.suffix_of(path)
  if not vim.tbl_contains(content.shared_suffixes, suffix) then
    return vim.tbl_contains(content.own_suffixes, suffix)
  end
  -- Neovim's own way to settle a suffix, as in g:filetype_fs.
  local chosen = vim.g["filetype_" .. suffix]
  if chosen then
    return chosen == "forth"
  end
  local lines = vim.api.nvim_buf_get_lines(buffer, 0, MOST_LINES, false)
  local verdict, project = content.verdict_on(path, table.concat(lines, "\n")), require("forth-lsp.project")
  if verdict == "unsure" then
    return content.is_forth_project(project.folder_of(buffer), project.root_of(buffer))
  end
  return verdict == "forth"
end

function M.register()
  local patterns = {}
  for _, suffix in ipairs(vim.list_extend(vim.deepcopy(content.own_suffixes), content.shared_suffixes)) do
    vim.list_extend(patterns, { "*." .. suffix, "*." .. suffix:upper() })
  end
  -- Outside a Forth project, a new file tells nothing until it is written.
  vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile", "BufWritePost" }, {
    group = vim.api.nvim_create_augroup("forth-lsp-filetype", {}),
    pattern = patterns,
    nested = true,
    callback = function(event)
      local buffer = event.buf
      -- Once claimed, a buffer keeps whatever type the user then gives it.
      if event.event == "BufWritePost" and vim.b[buffer].forth_lsp_claimed then
        return
      end
      if is_forth(buffer, event.file) then
        vim.b[buffer].forth_lsp_claimed = true
        if vim.bo[buffer].filetype ~= "forth" then
          vim.bo[buffer].filetype = "forth"
        end
      end
    end,
  })
end

return M
