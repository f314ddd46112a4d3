-- Finds the folder that a buffer's server takes as its workspace.
local M = {}

local MARKERS = { ".forth-lsp.toml", ".git" }

---@param buffer integer
---@return string
function M.folder_of(buffer)
  return vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":p:h")
end

--- Evaluation may read the whole root, so a home folder that is kept in git is not one.
---@param buffer integer
---@return string
function M.root_of(buffer)
  local own, home = M.folder_of(buffer), vim.fn.resolve((vim.uv or vim.loop).os_homedir()) .. "/"
  for _, marker in ipairs(MARKERS) do
    local folder, below = own, nil
    while folder ~= below and not vim.startswith(home, (vim.fn.resolve(folder):gsub("/?$", "/", 1))) do
      if vim.fn.getftype(folder .. "/" .. marker) ~= "" then
        return folder
      end
      folder, below = vim.fn.fnamemodify(folder, ":h"), folder
    end
  end
  return own
end

return M
