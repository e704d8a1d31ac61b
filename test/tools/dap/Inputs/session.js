// VS Code's test client, with shorthands. A program marks a line for a test with `// @name`.
const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { DebugClient } = require('@vscode/debugadapter-testsupport');

const thread = { threadId: 1 };
const kPatience = 120000; // Only so that a hang ends.

class Session extends DebugClient {
  constructor(files) {
    super(process.env.LOXC, '--dap', 'lox');
    this.defaultTimeout = kPatience;
    fs.mkdirSync(process.env.SCRATCH, { recursive: true });
    this.folder = fs.mkdtempSync(path.join(process.env.SCRATCH, 'case-'));
    this.files = typeof files === 'string' ? { 'main.lox': files } : files;
    for (const [name, text] of Object.entries(this.files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), text);
    }
    this.output = { stdout: '', stderr: '', console: '', all: '' };
    this.on('output', ({ body }) => {
      this.output[body.category] += body.output;
      this.output.all += body.output;
    });
    this.on('exited', ({ body }) => (this.exitCode = body.exitCode));
  }

  // As DebugClient's own, which can pass only one flag.
  startWith(flags) {
    this.adapter = spawn(process.env.LOXC, ['--dap', ...flags], { stdio: ['pipe', 'pipe', 2] });
    this.adapterExit = once(this.adapter, 'exit');
    this.connect(this.adapter.stdout, this.adapter.stdin);
  }

  initializeRequest(abilities = { supportsVariableType: true }) {
    return super.initializeRequest({ adapterID: 'lox', ...abilities });
  }

  path(name = 'main.lox') {
    return path.join(this.folder, name);
  }

  line(mark, name = 'main.lox') {
    const index = this.files[name].split('\n').findIndex((line) => line.endsWith(`// @${mark}`));
    assert.notEqual(index, -1, mark);
    return index + 1;
  }

  // Each is a mark, or a breakpoint as the protocol has it, perhaps with `at` for its line.
  async breakAt(marks, name = 'main.lox') {
    const breakpoints = marks
      .map((mark) => (typeof mark === 'string' ? { at: mark } : mark))
      .map(({ at, ...rest }) => (at ? { line: this.line(at, name), ...rest } : rest));
    const source = { path: this.path(name) };
    return (await this.setBreakpointsRequest({ source, breakpoints })).body.breakpoints;
  }

  load(options = {}) {
    return this.launch({ program: this.path(), ...options });
  }

  // Sends a request that lets the program run. Gives the `stopped` event's body, or null at the end.
  async go(command) {
    const outcome = new Promise((resolve) => {
      const settle = (event) => {
        this.off('stopped', settle).off('terminated', settle);
        resolve(event.event === 'stopped' ? event.body : null);
      };
      this.on('stopped', settle).on('terminated', settle);
    });
    await this.send(command, thread);
    return outcome;
  }

  async runTo(...marks) {
    await this.load();
    await this.breakAt(marks);
    return this.go('configurationDone');
  }

  async frames(paging = {}) {
    return (await this.stackTraceRequest({ ...thread, ...paging })).body.stackFrames;
  }

  // Each frame as `function@mark`, or with the number of a line that has no mark.
  async stack() {
    return (await this.frames()).map(({ name, source, line }) => {
      const text = this.files[path.relative(this.folder, source.path)].split('\n')[line - 1];
      return `${name}@${text.match(/\/\/ @(\w+)$/)?.[1] ?? line}`;
    });
  }

  // Where each of the commands leads.
  async walk(...commands) {
    const places = [];
    for (const command of commands) {
      places.push((await this.go(command)) ? (await this.stack())[0] : 'end');
    }
    return places;
  }

  async children({ variablesReference }, paging = {}) {
    return (await this.variablesRequest({ variablesReference, ...paging })).body.variables;
  }

  // Each child as `name = value`.
  async listing(parent, paging) {
    return (await this.children(parent, paging)).map(({ name, value }) => `${name} = ${value}`);
  }

  async scopes(depth = 0) {
    const frameId = (await this.frames())[depth].id;
    const listings = {};
    for (const scope of (await this.scopesRequest({ frameId })).body.scopes) {
      listings[scope.name] = await this.listing(scope);
    }
    return listings;
  }

  async inspect(expression, depth = 0) {
    const [{ id }] = await this.frames({ startFrame: depth, levels: 1 });
    return (await this.evaluateRequest({ expression, frameId: id })).body;
  }

  async value(expression, depth) {
    return (await this.inspect(expression, depth)).result;
  }

  // Lets the program end, and gives what it has printed.
  async finish() {
    assert.equal(await this.go('continue'), null);
    return this.output.stdout;
  }
}

// A test with an adapter of its own, which must then exit cleanly. `files` is a program's text, or
// an object of them by path.
function debugging(name, files, body, flags = ['--verify', '--gc-stress']) {
  test(name, { timeout: kPatience }, async (context) => {
    const session = new Session(files);
    session.startWith(flags);
    context.after(() => session.adapter.kill());
    await body(session);
    if (session.adapter.exitCode === null && session.adapter.stdin.writable) {
      await session.disconnectRequest();
    }
    assert.deepEqual(await session.adapterExit, [0, null]);
  });
}

module.exports = { assert, debugging, thread };
