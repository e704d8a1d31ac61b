// Starts `loxc --lsp` for Lox files, and `loxc --dap` for each debugging session.
const path = require('node:path');
const vscode = require('vscode');
const { LanguageClient } = require('vscode-languageclient/node');

let client;
// Starts and stops take turns, however fast the setting changes.
let lastChange = Promise.resolve();

function loxcPath() {
  const setting = vscode.workspace.getConfiguration('loxc').get('path') || 'loxc';
  const folder = vscode.workspace.workspaceFolders?.[0];
  return folder && setting.includes('/') ? path.resolve(folder.uri.fsPath, setting) : setting;
}

async function stopServer() {
  if (client?.isRunning()) await client.stop();
  client = undefined;
}

async function startServer() {
  const command = loxcPath();
  const documentSelector = ['file', 'untitled'].map((scheme) => ({ scheme, language: 'lox' }));
  client = new LanguageClient('loxc', 'Lox', { command, args: ['--lsp'] }, { documentSelector });
  try {
    await client.start();
  } catch {
    vscode.window.showErrorMessage(`Can't start '${command} --lsp'. Check the setting loxc.path.`);
  }
}

function restartServer() {
  lastChange = lastChange.then(stopServer).catch(console.error).then(startServer);
}

// With no launch.json, F5 gives an empty configuration, which means the file in view.
function resolveDebugConfiguration(folder, given) {
  const thisFile = { type: 'lox', request: 'launch', name: 'Run this file', program: '${file}' };
  return { cwd: folder?.uri.fsPath ?? '${fileDirname}', ...(given.type ? {} : thisFile), ...given };
}

exports.activate = (context) => {
  context.subscriptions.push(
    vscode.debug.registerDebugConfigurationProvider('lox', { resolveDebugConfiguration }),
    vscode.debug.registerDebugAdapterDescriptorFactory('lox', {
      createDebugAdapterDescriptor: () => new vscode.DebugAdapterExecutable(loxcPath(), ['--dap']),
    }),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration('loxc.path')) restartServer();
    }),
  );
  restartServer();
};

exports.deactivate = () => lastChange.then(stopServer);
