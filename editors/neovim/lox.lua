-- Lox for Neovim 0.7 or later. Copy this into ~/.config/nvim/plugin/, with loxc on the PATH.
vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, { pattern = "*.lox", command = "set filetype=lox" })

local client
vim.api.nvim_create_autocmd("FileType", {
  pattern = "lox",
  callback = function(event)
    vim.bo.commentstring = "// %s"
    vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
    local config = { name = "loxc", cmd = { "loxc", "--lsp" }, root_dir = vim.fn.getcwd() }
    if vim.lsp.start then
      vim.lsp.start(config)
    else
      client = client or vim.lsp.start_client(config)
      vim.lsp.buf_attach_client(event.buf, client)
    end
  end,
})
