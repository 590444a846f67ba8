-- Does what a user would, through Neovim's own client, and saves the result.

---@param what string
---@param holds fun(): boolean
local function await(what, holds)
  assert(vim.wait(60000, holds), "in vain: " .. what)
end

local ok, failure = pcall(function()
  await("a diagnostic", function() return #vim.diagnostic.get(0) == 1 end)
  local shown = vim.diagnostic.get(0)[1]
  assert(shown.message:find("a period is missing") and shown.lnum == 0 and shown.col == 14, vim.inspect(shown))

  vim.ui.select = function(actions, _, choose) choose(actions[1], 1) end
  vim.lsp.buf.code_action()
  await("the fix", function() return #vim.diagnostic.get(0) == 0 end)

  vim.fn.search("cost(X)")
  vim.lsp.buf.rename("price")
  await("the new name", function() return vim.fn.search("cost", "nw") == 0 end)
  vim.cmd("write")
end)
io.stderr:write(failure or "")
vim.cmd(ok and "quitall" or "cquit")
