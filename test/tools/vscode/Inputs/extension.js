const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { Editor, Peer } = require('./editor');

const { EXTENSION, FOLDER } = process.env;
const inExtension = (file) => path.join(EXTENSION, file);
const manifest = require(inExtension('package.json'));
const { languages: [language], grammars: [grammar], debuggers: [debug] } = manifest.contributes;
const defaultPath = manifest.contributes.configuration.properties['loxc.path'].default;
const kPatience = 120000; // Only so that a hang ends.

function editing(name, body, { folder, loxcPath } = { folder: FOLDER, loxcPath: defaultPath }) {
  test(name, { timeout: kPatience }, async (context) => {
    const editor = new Editor(folder, loxcPath);
    await editor.activate(inExtension(manifest.main));
    context.after(() => editor.extension.deactivate());
    await body(editor, context);
  });
}

editing('it starts the server of its own version, and stops it', async (editor) => {
  assert.equal(editor.client.about.serverInfo.version, manifest.version);
  assert.deepEqual(editor.client.options.documentSelector,
    ['file', 'untitled'].map((scheme) => ({ scheme, language: language.id })));
  await editor.extension.deactivate();
  assert.deepEqual(editor.log, ['start loxc', 'stop']);
});

editing('servers take turns when loxc.path changes, and only then', async (editor) => {
  editor.set('editor.tabSize', 8);
  editor.set('loxc.path', 'bin/lox');
  editor.set('loxc.path', './bin/lox');
  await editor.extension.deactivate();
  const start = `start ${FOLDER}/bin/lox`;
  assert.deepEqual(editor.log, ['start loxc', 'stop', start, 'stop', start, 'stop']);
});

editing('a wrong loxc.path is reported, and can be mended', async (editor) => {
  editor.set('loxc.path', '');
  await editor.extension.deactivate();
  assert.deepEqual(editor.log,
    [`Can't start '${FOLDER}/none --lsp'. Check the setting loxc.path.`, 'start loxc', 'stop']);
}, { folder: FOLDER, loxcPath: './none' });

editing('F5 with no launch.json is for the file in view', (editor) => {
  assert.deepEqual(editor.provider.resolveDebugConfiguration(editor.folder, { noDebug: true }),
    { ...debug.initialConfigurations[0], cwd: '${fileDirname}', noDebug: true });
}, { loxcPath: defaultPath });

editing("a launch runs in the workspace's folder", async (editor, context) => {
  assert.deepEqual([editor.provider.type, editor.factory.type], [debug.type, debug.type]);
  const given = { type: debug.type, request: 'launch', program: 'main.lox', args: ['a'] };
  const adapter = await Peer.start(editor.factory.createDebugAdapterDescriptor());
  context.after(() => adapter.end());
  for (const [command, values] of [['initialize', {}], ['configurationDone', {}],
    ['launch', editor.provider.resolveDebugConfiguration(editor.folder, given)]]) {
    adapter.send({ seq: 1, type: 'request', command, arguments: values });
    assert.ok((await adapter.receive(({ type }) => type === 'response')).success, command);
  }
  assert.equal((await adapter.receive(({ event }) => event === 'output')).body.output, '["a"]\n');
});

editing('the grammar knows every keyword that the server does', async ({ client }) => {
  const kKeyword = 14;
  const textDocument = { uri: 'untitled:1', version: 1, text: '' };
  client.server.send({ jsonrpc: '2.0', method: 'textDocument/didOpen', params: { textDocument } });
  const items = await client.request('textDocument/completion',
    { textDocument, position: { line: 0, character: 0 } });
  const keywords = items.filter(({ kind }) => kind === kKeyword).map(({ label }) => label);
  assert.ok(keywords.includes('while') && keywords.includes('try'));
  const words = valuesOf('match', require(inExtension(grammar.path)))
    .flatMap((pattern) => pattern.split(/\\.|\W/));
  assert.deepEqual(keywords.filter((keyword) => !words.includes(keyword)), []);
});

test('what the manifest and the grammar refer to is there', () => {
  const { scopeName, repository, patterns } = require(inExtension(grammar.path));
  assert.deepEqual([grammar.scopeName, grammar.language], [scopeName, language.id]);
  assert.deepEqual(new Set(valuesOf('include', [patterns, repository])),
    new Set(Object.keys(repository).map((name) => `#${name}`)));
  assert.equal(require(inExtension(language.configuration)).comments.lineComment, '//');
});

// Those of the fields with this name, at any depth.
function valuesOf(name, json) {
  if (typeof json !== 'object') return [];
  return Object.entries(json)
    .flatMap(([key, value]) => (key === name ? [value] : valuesOf(name, value)));
}
