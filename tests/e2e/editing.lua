-- Edits the open file as a user would, and prints what the server says after each step.

local published, status = 0, nil
local client = vim.lsp.start_client({
  cmd = { vim.env.FORTHBIND, 'lsp' },
  flags = { debounce_text_changes = 0 },
  handlers = {
    ['textDocument/publishDiagnostics'] = function(...)
      vim.lsp.diagnostic.on_publish_diagnostics(...)
      published = published + 1
    end,
  },
  on_exit = function(code) status = code end,
})

local function say(label, words)
  io.stdout:write(label .. ': ' .. table.concat(words, ' ') .. '\n')
end

local function after(change)
  local before = published
  change()
  assert(vim.wait(60000, function() return published > before end, 5), 'no diagnostics came')
  return vim.tbl_map(function(found)
    return found.lnum .. ':' .. found.col .. ' ' .. found.message:match('[^\n]*'):gsub('^/.*/', '')
  end, vim.diagnostic.get(0))
end

local function set_line(number, text)
  return after(function() vim.api.nvim_buf_set_lines(0, number, number + 1, false, { text }) end)
end

local function ask(method, line, character)
  local params = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = { line = line, character = character } }
  return vim.lsp.buf_request_sync(0, 'textDocument/' .. method, params, 60000)[client].result
end

local function place(location)
  local start = location.range.start
  return vim.fn.fnamemodify(vim.uri_to_fname(location.uri), ':t'), start.line, start.character
end

say('opened', after(function() vim.lsp.buf_attach_client(0, client) end))
say('mended', set_line(2, ': größe ( n -- n ) dup area ;'))

local help = ask('hover', 2, 24).contents.value
say('hover', { tostring(help:find('int area(int width, int height)', 1, true) ~= nil), tostring(help:find('Gives the area') ~= nil) })
say('header', { table.concat({ place(ask('definition', 2, 24)) }, ':') })

set_line(4, 'zlibVersion drop')
local in_system = ask('definition', 4, 2)
local file, line = place(in_system)
say('system', { file, tostring(vim.fn.readfile(vim.uri_to_fname(in_system.uri))[line + 1]:find('ZEXPORT zlibVersion') ~= nil) })
say('source', { table.concat({ place(ask('definition', 3, 0)) }, ':') })
local functions = vim.tbl_filter(function(item) return item.label:find('^zlib%u') end, ask('completion', 4, 4).items)
say('completion', vim.tbl_map(function(item) return item.label end, functions))

set_line(4, 'größe')
say('renamed', set_line(2, ': size ( n -- n ) dup area ;'))
vim.fn.writefile({ ': helper slip ;' }, 'my app/part.fth')
say('included', set_line(4, ''))

vim.lsp.stop_client(client)
vim.wait(60000, function() return status ~= nil end, 5)
say('exit', { tostring(status) })
vim.cmd('qall!')
