-- Edits as a user would, and prints what Neovim then shows. Columns are in bytes, from 0.
local api, lsp = vim.api, vim.lsp
local PATIENCE = 60000

local function say(topic, parts, separator)
  io.stdout:write(topic, ": ", table.concat(parts, separator or " "), "\n")
end

local function await(condition)
  assert(vim.wait(PATIENCE, condition, 5), "waited in vain")
end

local function sayDiagnostics(topic, buffer, count)
  await(function() return #vim.diagnostic.get(buffer) == count end)
  say(topic, vim.tbl_map(function(each)
    return ("%d:%d %s"):format(each.lnum + 1, each.col, each.message:match("[^\n]*"))
  end, vim.diagnostic.get(buffer)))
end

local function ask(method, extra)
  local params = vim.tbl_extend("force", lsp.util.make_position_params(), extra or {})
  local _, reply = next(assert(lsp.buf_request_sync(0, "textDocument/" .. method, params, PATIENCE)))
  return assert(reply.result, vim.inspect(reply))
end

local function tail(path) return vim.fn.fnamemodify(path, ":t") end
local function line(number) return vim.fn.getline(number) end

local function session()
  vim.cmd("edit main.lox")
  local main = api.nvim_get_current_buf()
  sayDiagnostics("opened", main, 1)
  local client = lsp.get_active_clients()[1]
  api.nvim_buf_set_text(main, 2, 19, 2, 25, { "s.area" })
  sayDiagnostics("mended", main, 0)

  api.nvim_win_set_cursor(0, { 3, 21 })
  say("hover", lsp.util.convert_input_to_markdown_lines(ask("hover").contents), "|")
  local references = ask("references", { context = { includeDeclaration = true } })
  local places = vim.tbl_map(function(item) return tail(item.filename) .. ":" .. item.lnum end,
    lsp.util.locations_to_items(references, client.offset_encoding))
  say("references", vim.fn.sort(places))

  api.nvim_buf_set_lines(main, 3, 3, true, { "s." })
  sayDiagnostics("half typed", main, 1)
  local items = ask("completion", { position = { line = 3, character = 2 } })
  say("completion", vim.tbl_map(function(item) return item.label end, items))
  api.nvim_buf_set_lines(main, 3, 4, true, {})
  await(function() return #vim.diagnostic.get(main) == 0 end)

  lsp.buf.definition()
  await(function() return api.nvim_get_current_buf() ~= main end)
  say("definition", { tail(api.nvim_buf_get_name(0)), unpack(api.nvim_win_get_cursor(0)) }, ":")
  say("outline", vim.tbl_map(function(item) return item.text:match("%S+$") end,
    lsp.util.symbols_to_items(ask("documentSymbol"), 0)))

  api.nvim_buf_set_text(0, 1, 13, 1, 13, { ", d" })
  sayDiagnostics("unsaved import", main, 1)
  api.nvim_buf_set_text(0, 1, 13, 1, 16, { "" })
  await(function() return #vim.diagnostic.get(main) == 0 end)

  lsp.buf.rename("size")
  await(function() return line(2):find("size") ~= nil end)
  api.nvim_set_current_buf(main)
  say("renamed", { line(3) })
  local format = lsp.buf.format or lsp.buf.formatting_sync
  format({ timeout_ms = PATIENCE }, PATIENCE)
  say("formatted", { line(3) })
  vim.cmd("silent wall")
end

local ok, problem = xpcall(session, debug.traceback)
if not ok then io.stderr:write(problem, "\n") end
vim.cmd(ok and "qall!" or "cquit!")
