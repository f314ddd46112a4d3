-- Gives Forth files their file type, and leaves F# and Fortran alone.
local M = {}

local OWN = { "fth", "4th", "forth", "frt" }
local SHARED = { "fs", "f", "fr", "fb", "blk", "scr" }
local MOST_LINES = 500

---@param buffer integer
---@param suffix string
---@return boolean
local function is_forth(buffer, suffix)
  if not vim.tbl_contains(SHARED, suffix) then
    return vim.tbl_contains(OWN, suffix)
  end
  -- Neovim's own way to settle a suffix, as in g:filetype_fs.
  local chosen = vim.g["filetype_" .. suffix]
  if chosen then
    return chosen == "forth"
  end
  local lines = vim.api.nvim_buf_get_lines(buffer, 0, MOST_LINES, false)
  return require("forth-lsp.content").reads_as_forth(table.concat(lines, "\n"))
end

function M.register()
  local patterns = {}
  for _, suffix in ipairs(vim.list_extend(vim.deepcopy(OWN), SHARED)) do
    vim.list_extend(patterns, { "*." .. suffix, "*." .. suffix:upper() })
  end
  -- A new file is empty when it is opened, so it is looked at again when it is written.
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
      if is_forth(buffer, vim.fn.fnamemodify(event.file, ":e"):lower()) then
        vim.b[buffer].forth_lsp_claimed = true
        if vim.bo[buffer].filetype ~= "forth" then
          vim.bo[buffer].filetype = "forth"
        end
      end
    end,
  })
end

return M
