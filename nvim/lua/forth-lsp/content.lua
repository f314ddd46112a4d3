-- Tells Forth from the other languages that share its suffixes.
-- vscode-extension/src/content.ts does the same.
local M = {}

local MOST_CHARACTERS = 20000

---@param patterns string[]
---@return fun(line: string): boolean
local function any_of(patterns)
  local compiled = vim.tbl_map(function(pattern)
    return vim.regex([[\v]] .. pattern)
  end, patterns)
  return function(line)
    for _, regex in ipairs(compiled) do
      if regex:match_str(line) then
        return true
      end
    end
    return false
  end
end

local is_forth = any_of({
  [[^\\(\s|$)]],
  [[^: +\S]],
  [[^\s*: +\S+\s.*\s;(\s|$)]],
  [[^\s*: +\S+\s+\( ]],
  [[(^|\s)\( (.* )?-- (.* )?\)]],
  [[\c^\s*t\{\s]],
  [=[\c^\s*(include|require|needs)\s+[[:alnum:]_./~-]+\s*$]=],
  [[\c^\s*s" [^"]+"\s+(included|required)>]],
  [[\c^\s*(\S+\s+[2f]?(constant|value)|[2f]?variable|create|defer)\s+\S+\s*($|[\\(]\s)]],
  [[\c(^|\s)\[(if|then)\](\s|$)]],
  [[^#!.*forth]],
})

local is_other = any_of({
  -- F# and Frege
  [=[^\s*(let\s.*\=|(open|namespace|module|import)\s+\u[[:alnum:]_.]*(\s*\=|\s+where)?\s*$|//)]=],
  -- GLSL
  [[^\s*(#version\s|void\s+main\s*\(|uniform\s.*;)]],
  -- Fortran
  [[\c^\s*(subroutine\s+\w+|program\s+\w+\s*$|implicit\s+(none|real|double)|call\s+\w+\s*\(|end\s*$)]],
  [[\c^[c*](\s{2,}\S|\s*$)]],
})

---@param text string
---@return boolean
function M.reads_as_forth(text)
  local start = text:sub(1, MOST_CHARACTERS)
  if #start >= 1024 and not start:sub(1, 1024):find("\n") then
    -- A block file has lines of 64 characters, with nothing between them.
    start = start:gsub(("."):rep(64), "%0\n")
  end
  local lead = 0
  for whole in start:gmatch("[^\r\n]+") do
    local line = whole:sub(1, 200)
    lead = lead + (is_other(line) and -1 or is_forth(line) and 1 or 0)
  end
  return lead > 0
end

return M
