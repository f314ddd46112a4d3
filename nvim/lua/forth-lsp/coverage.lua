-- Runs tests, and marks the words that they never ran.
local server = require("forth-lsp.server")
local tests = require("forth-lsp.tests")

local M = {}

local MARKS = vim.api.nvim_create_namespace("forth-lsp-coverage")
local GROUP = "forth-lsp-coverage"

---@param buffer integer
---@param place table a position of the protocol
---@param encoding string
---@return integer bytes
local function column_of(buffer, place, encoding)
  local line = vim.api.nvim_buf_get_lines(buffer, place.line, place.line + 1, false)[1] or ""
  local bytes = 0
  for character in line:gmatch(".[\128-\191]*") do
    if server.units(line:sub(1, bytes), encoding) >= place.character then
      break
    end
    bytes = bytes + #character
  end
  return bytes
end

---@param buffer integer
---@param file table
---@param encoding string
local function mark(buffer, file, encoding)
  for _, word in ipairs(file.words) do
    local from, to = word.range.start, word.range["end"]
    if word.count == 0 and to.line < vim.api.nvim_buf_line_count(buffer) then
      vim.api.nvim_buf_set_extmark(buffer, MARKS, from.line, column_of(buffer, from, encoding), {
        end_row = to.line,
        end_col = column_of(buffer, to, encoding),
        hl_group = "ForthNeverRan",
      })
    end
  end
end

function M.clear()
  vim.api.nvim_create_augroup(GROUP, {})
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    vim.api.nvim_buf_clear_namespace(buffer, MARKS, 0, -1)
  end
end

--- A file that is not open gets its marks when it is read.
---@param files table[]
---@param encoding string
local function show(files, encoding)
  M.clear()
  vim.cmd("highlight default link ForthNeverRan DiffDelete")
  for _, file in ipairs(files) do
    local buffer = vim.uri_to_bufnr(file.uri)
    local function draw()
      mark(buffer, file, encoding)
    end
    if vim.api.nvim_buf_is_loaded(buffer) then
      draw()
    else
      local once = { group = GROUP, buffer = buffer, once = true, callback = draw }
      vim.api.nvim_create_autocmd("BufReadPost", once)
    end
  end
end

---@param files table[]
---@return string
local function summary(files)
  local ran, all = 0, 0
  for _, file in ipairs(files) do
    for _, word in ipairs(file.words) do
      ran, all = ran + math.min(word.count, 1), all + 1
    end
  end
  return all > 0 and ("; %d of %d words ran (%d%%)"):format(ran, all, math.floor(100 * ran / all)) or ""
end

---@param only_this_file boolean or else every test of the workspace
function M.run(only_this_file)
  local buffer = vim.api.nvim_get_current_buf()
  local wish = { uris = only_this_file and { vim.uri_from_bufnr(buffer) } or nil }
  tests.start(buffer, "forth.coverage", wish, function(result, client)
    show(result.files, client.offset_encoding)
    return result.tests, summary(result.files)
  end)
end

return M
