-- Uses the server through Neovim's own client, and prints what it saw as JSON.
local function wait(what, is_so)
  assert(vim.wait(tonumber(vim.env.PATIENCE_MS), is_so, 20), 'It waited in vain for ' .. what)
end

local function open(file)
  vim.cmd.edit(file)
  wait('the server', function() return #vim.lsp.get_clients({ bufnr = 0 }) > 0 end)
end

local function ask(method, line, byte)
  vim.api.nvim_win_set_cursor(0, { line, byte })
  local client = vim.lsp.get_clients({ bufnr = 0 })[1]
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  return assert(client:request_sync('textDocument/' .. method, params, tonumber(vim.env.PATIENCE_MS), 0)).result
end

--- Gives the code of the first error, and the text that it marks.
local function first_error()
  local function errors() return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR }) end
  wait('an error', function() return #errors() > 0 end)
  local found = errors()[1]
  return { found.code, vim.api.nvim_buf_get_text(0, found.lnum, found.col, found.end_lnum, found.end_col, {})[1] }
end

local function run()
  local seen = {}
  open('mod/src/greet.nss')
  seen.error = first_error()
  seen.syntax = vim.b.current_syntax

  vim.fn.search('Helo')
  vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.title:find('Hello') ~= nil end })
  wait('the fix', function() return #vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR }) == 0 end)

  local line, column = unpack(vim.fn.searchpos('Hello'))
  seen.hover = ask('hover', line, column).contents.value
  seen.completion = ask('completion', line, column + 3).items[1].label

  vim.lsp.buf.format({ timeout_ms = tonumber(vim.env.PATIENCE_MS) })
  vim.cmd('silent write')

  vim.fn.search('Hello')
  vim.lsp.buf.definition()
  wait('the jump', function() return vim.fn.expand('%:t') ~= 'greet.nss' end)
  seen.definition = { vim.fn.expand('%:t'), vim.fn.expand('<cword>') }

  open('mod/src/ask.dlg.talk')
  seen.conversation = first_error()

  open('lone/lone.nss')
  seen.lone = first_error()
  return seen
end

local ok, result = xpcall(run, debug.traceback)
io.stdout:write(vim.json.encode(ok and result or { failure = result }))
vim.cmd('qall!')
