const { assert, debugging, thread } = require('./session');

debugging("the client's own scenario hits a breakpoint", 'print 1;\nprint 2;\n', async (s) => {
  await s.hitBreakpoint({ program: s.path() }, { path: s.path(), line: 2 });
  assert.equal(s.output.stdout, '1\n');
  assert.deepEqual((await s.threadsRequest()).body.threads, [{ id: 1, name: 'main' }]);
});

debugging('arguments, folder, input and status', {
  'in/main.lox': 'print args(); print readFile("data"); print readLine(); exit(3);',
  'in/data': 'from a file',
  'in/typed': 'a line\n',
}, async (s) => {
  await s.load({ program: 'main.lox', cwd: s.path('in'), args: ['a', 'b c'], stdin: 'typed' });
  assert.equal(await s.go('configurationDone'), null);
  assert.equal(s.output.stdout, '["a", "b c"]\nfrom a file\na line\n');
  assert.equal(s.exitCode, 3);
});

debugging('the program cannot touch the protocol', `
  print readLine(); print getc(); print len(readFile("/dev/stdin"));
  writeFile("/dev/stdout", 'Content-Length: 5\\r\\n\\r\\n');
  print "after"; // @end
`, async (s) => {
  await s.runTo('end');
  assert.equal(await s.finish(), 'nil\n-1\n0\nContent-Length: 5\r\n\r\nafter\n');
});

debugging('output keeps its order and its characters', `
  print "€".repeat(50000);
  for (var i = 0; i < 200; i += 1) { print i; print_error(-i - 1); }
  write(chr(255));
`, async (s) => {
  await s.runTo();
  const turns = Array.from({ length: 200 }, (_, i) => `${i}\n${-i - 1}\n`).join('');
  assert.equal(s.output.all, `${'€'.repeat(50000)}\n${turns}\uFFFD`);
  assert.ok(s.output.stderr.startsWith('-1\n-2\n'));
}, []);

debugging('stopOnEntry', '// A comment.\n\nprint 1; // @first\n', async (s) => {
  await s.load({ stopOnEntry: true });
  assert.equal((await s.go('configurationDone')).reason, 'entry');
  assert.deepEqual(await s.stack(), ['<script>@first']);
  assert.equal(s.output.stdout, '');
});

debugging('noDebug stops for nothing', 'print 1; // @first\nnil();\n', async (s) => {
  await s.load({ noDebug: true, stopOnEntry: true });
  await s.breakAt(['first']);
  assert.equal(await s.go('configurationDone'), null);
  assert.equal(s.output.all, '1\nCan only call functions and classes.\n[line 2] in script\n');
  assert.equal(s.exitCode, 70);
});

debugging('a launch that fails says why, and another may follow', {
  'main.lox': 'import "bad";', 'bad.lox': '\nvar = 1;', 'good.lox': 'print 1;',
}, async (s) => {
  await assert.rejects(s.load(), /bad\.lox:2:\d+: error: Expect variable name\./);
  await assert.rejects(s.launchRequest({ program: s.path('none') }), /No such file/);
  await assert.rejects(s.launchRequest({ program: s.folder }), /not a regular file/);
  const program = s.path('good.lox');
  await assert.rejects(s.launchRequest({ program, cwd: s.path('none') }), /Can't enter/);
  await s.launchRequest({ program });
  await assert.rejects(s.launchRequest({ program }), /only one program/);
  await s.go('configurationDone');
  assert.equal(s.output.stdout, '1\n');
});

const endless = `
  print "started";
  try {
    for (;;) {} // @loop
  } catch (e) { print "caught"; }
`;

async function startEndless(s, options) {
  await s.load(options);
  await Promise.all([s.assertOutput('stdout', 'started\n'), s.configurationDoneRequest()]);
}

debugging('pause, and terminate while stopped', endless, async (s) => {
  await startEndless(s);
  await assert.rejects(s.stackTraceRequest(thread), /not stopped/);
  assert.equal((await s.go('pause')).reason, 'pause');
  await s.breakAt(['loop']);
  assert.deepEqual(await s.walk('continue', 'terminate'), ['<script>@loop', 'end']);
  assert.equal(s.output.all, 'started\n');
});

debugging('terminate while running', endless, async (s) => {
  await startEndless(s, { noDebug: true });
  assert.equal(await s.go('terminate'), null);
  assert.equal(s.exitCode, 130);
  assert.equal(s.output.all, 'started\n');
});

debugging('terminate before the run', endless, async (s) => {
  await s.load();
  assert.equal(await s.go('terminate'), null);
  await s.configurationDoneRequest();
  assert.deepEqual((await s.threadsRequest()).body.threads, []);
  assert.equal(s.output.all, '');
});

debugging('disconnect while running', endless, startEndless);

debugging('the client goes away', endless, async (s) => {
  await startEndless(s);
  s.adapter.stdin.end();
});
