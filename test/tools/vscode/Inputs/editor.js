// As much of VS Code and of its language client as the extension uses. Their processes are real.
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const Module = require('node:module');

// A process that speaks either protocol.
class Peer {
  constructor({ command, args }) {
    this.process = spawn(command, args, { stdio: ['pipe', 'pipe', 'inherit'] });
    this.chunks = this.process.stdout[Symbol.asyncIterator]();
    this.unread = Buffer.alloc(0);
  }

  static async start(executable) {
    const peer = new Peer(executable);
    await once(peer.process, 'spawn');
    return peer;
  }

  send(message) {
    const body = JSON.stringify(message);
    this.process.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  }

  // The next message that `wanted` accepts.
  async receive(wanted) {
    for (;;) {
      const [header, length] = /^Content-Length: (\d+)\r\n\r\n/.exec(this.unread) ?? [];
      const end = header ? header.length + Number(length) : Infinity;
      if (this.unread.length < end) {
        this.unread = Buffer.concat([this.unread, (await this.chunks.next()).value]);
        continue;
      }
      const message = JSON.parse(this.unread.subarray(header.length, end));
      this.unread = this.unread.subarray(end);
      if (wanted(message)) return message;
    }
  }

  async end() {
    this.process.stdin.end();
    await once(this.process, 'exit');
  }
}

function languageClientOf(editor) {
  return class {
    constructor(id, name, executable, options) {
      Object.assign(this, { executable, options });
    }

    async request(method, params) {
      this.server.send({ jsonrpc: '2.0', id: 1, method, params });
      return (await this.server.receive(({ id }) => id === 1)).result;
    }

    async start() {
      this.server = await Peer.start(this.executable);
      this.about = await this.request('initialize', { capabilities: {} });
      editor.client = this;
      editor.log.push(`start ${this.executable.command}`);
      editor.settle();
    }

    isRunning() {
      return this.server !== undefined;
    }

    async stop() {
      await this.server.end();
      this.server = undefined;
      editor.log.push('stop');
    }
  };
}

class Editor {
  log = []; // Each start and stop of a server, and each error that is shown.
  settle = () => {};

  // `folder` is the workspace's, if it has one.
  constructor(folder, loxcPath) {
    this.folder = folder && { uri: { fsPath: folder } };
    this.settings = { 'loxc.path': loxcPath };
  }

  // Resolves when a server has started, or an error has been shown.
  activate(file) {
    const mocks = {
      vscode: this.#api(),
      'vscode-languageclient/node': { LanguageClient: languageClientOf(this) },
    };
    const extension = new Module(file);
    extension.require = (name) => mocks[name] ?? require(name);
    extension.load(file);
    this.extension = extension.exports;
    this.extension.activate({ subscriptions: [] });
    return new Promise((resolve) => (this.settle = resolve));
  }

  set(name, value) {
    this.settings[name] = value;
    this.onChange({ affectsConfiguration: (asked) => asked === name });
  }

  #api() {
    return {
      DebugAdapterExecutable: function (command, args) {
        Object.assign(this, { command, args });
      },
      debug: {
        registerDebugConfigurationProvider: (type, given) => (this.provider = { type, ...given }),
        registerDebugAdapterDescriptorFactory: (type, given) => (this.factory = { type, ...given }),
      },
      window: {
        showErrorMessage: (text) => {
          this.log.push(text);
          this.settle();
        },
      },
      workspace: {
        workspaceFolders: this.folder && [this.folder],
        getConfiguration: (section) => ({ get: (name) => this.settings[`${section}.${name}`] }),
        onDidChangeConfiguration: (listener) => (this.onChange = listener),
      },
    };
  }
}

module.exports = { Editor, Peer };
