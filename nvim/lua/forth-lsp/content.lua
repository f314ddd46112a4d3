-- Tells Forth from the other languages that share its suffixes, by the rule that the server follows too.
local M = {}

local BLOCK_SIZE = 1024
local MOST_FOLDERS = 50
local MOST_VOTES = 10

local here = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h")
local rule = vim.json.decode(table.concat(vim.fn.readfile(here .. "/recognition.json"), "\n"))
M.own_suffixes, M.shared_suffixes = rule.ownSuffixes, rule.sharedSuffixes

--- The rule's patterns differ from Vim's very magic ones only in a few marks that are plain there.
---@param pattern string
---@return string
local function as_vim(pattern)
  local rest, ignores_case = pattern:gsub("^%(%?i%)", "")
  local parts, in_set = { ignores_case > 0 and [[\c\v]] or [[\C\v]] }, false
  for part in rest:gmatch("\\?.") do
    in_set = part == "[" or (in_set and part ~= "]")
    table.insert(parts, not in_set and part:match("^[=<>@%%&~]$") and "\\" .. part or part)
  end
  return table.concat(parts)
end

---@param patterns string[]
---@return fun(line: string): boolean
local function any_of(patterns)
  local compiled
  return function(line)
    compiled = compiled or vim.tbl_map(vim.regex, vim.tbl_map(as_vim, patterns))
    for _, regex in ipairs(compiled) do
      if regex:match_str(line) then
        return true
      end
    end
    return false
  end
end

local other_lines = {}
for _, patterns in pairs(rule.otherLines) do
  vim.list_extend(other_lines, patterns)
end
local is_forth, is_other = any_of(rule.forthLines), any_of(other_lines)

---@param head string
---@return boolean
local function is_binary(head)
  local odd = 0
  for start = 1, #head, BLOCK_SIZE do
    -- Blocks may be padded with zeros, but each is then zero to its end.
    local block = head:sub(start, start + BLOCK_SIZE - 1):gsub("%z+$", "")
    odd = odd + select(2, block:gsub("[%z\1-\8\14-\25\28-\31]", ""))
  end
  return odd > 8 + math.floor(#head / 100)
end

---@param path string
---@return string
function M.suffix_of(path)
  return vim.fn.fnamemodify(path, ":e"):lower()
end

--- An unsure file shows no sign of any language. It is Forth in a Forth project.
---@param path string
---@param text string
---@return "forth"|"other"|"unsure"
function M.verdict_on(path, text)
  local start = text:sub(1, rule.mostCharacters)
  if is_binary(start:sub(1, 4 * BLOCK_SIZE)) then
    return "other"
  elseif vim.tbl_contains(M.own_suffixes, M.suffix_of(path)) then
    return "forth"
  end
  if #start >= BLOCK_SIZE and not start:sub(1, BLOCK_SIZE):find("[\r\n]") then
    -- A block file has lines of 64 characters, with nothing between them.
    start = start:gsub(("."):rep(64), "%0\n")
  end
  local lead = 0
  for whole in start:gmatch("[^\r\n]+") do
    local line = whole:sub(1, rule.longestLine)
    lead = lead + (is_other(line) and -1 or is_forth(line) and 1 or 0)
    if math.abs(lead) == rule.decisiveLead then
      break
    end
  end
  local is_document = vim.tbl_contains(rule.documentNames, vim.fn.fnamemodify(path, ":t:r"):lower())
  return lead > 0 and "forth" or (lead < 0 or is_document) and "other" or "unsure"
end

---@param folder string
---@return string[] files, string[] folders
local function entries_of(folder)
  local found = { file = {}, directory = {} }
  local listing = (vim.uv or vim.loop).fs_scandir(folder)
  while listing do
    local name, kind = (vim.uv or vim.loop).fs_scandir_next(listing)
    if not name then
      break
    end
    table.insert(found[kind] or {}, name)
  end
  table.sort(found.file)
  table.sort(found.directory)
  return found.file, found.directory
end

---@param folder string
---@param names string[]
---@return integer
local function votes_of(folder, names)
  if vim.tbl_contains(names, ".forth-lsp.toml") then
    return 1
  end
  local votes, voters = 0, 0
  for _, name in ipairs(names) do
    local suffix = M.suffix_of(name)
    local may_vote = vim.tbl_contains(M.own_suffixes, suffix) or vim.tbl_contains(M.shared_suffixes, suffix)
    local file = may_vote and voters < MOST_VOTES and io.open(folder .. "/" .. name, "rb")
    if file then
      local verdict = M.verdict_on(name, file:read(rule.mostCharacters) or "")
      file:close()
      votes, voters = votes + ({ forth = 1, other = -1, unsure = 0 })[verdict], voters + 1
    end
  end
  return votes
end

--- The nearest folder under the root that leans either way decides. content.ts does the same.
---@param start string
---@param root string
---@return boolean
function M.is_forth_project(start, root)
  local folders, seen = { start }, { [start] = true }
  local function add(folder)
    table.insert(seen[folder] and {} or folders, folder)
    seen[folder] = true
  end
  for place, folder in ipairs(folders) do
    local files, below = entries_of(folder)
    local votes = votes_of(folder, files)
    if votes ~= 0 or place == MOST_FOLDERS then
      return votes > 0
    end
    if #folder > #root then
      add(vim.fn.fnamemodify(folder, ":h"))
    end
    for _, name in ipairs(below) do
      if name:sub(1, 1) ~= "." and name ~= "node_modules" then
        add(folder .. "/" .. name)
      end
    end
  end
  return false
end

return M
