const { assert, debugging } = require('./session');

debugging('names mean what they do in the frame', {
  'main.lox': `
    import "plain";
    import "named" as m;
    var name = "main";
    class A { size() { return 1; } static make() { return "A"; } }
    class B < A {
      size() { this.field = 20; var local = 300; return m.visit(fun () { return super.size() + local; }); }
      static make() { super.make(); return B().size(); }
    }
    B.make();
  `,
  'plain.lox': 'fun twice(n) { return n * 2; }',
  'named.lox': 'var name = "named";\nfun visit(f) { return f(); }',
}, async (s) => {
  await s.runTo({ line: 7, column: 90 });
  assert.deepEqual((await s.frames()).map((frame) => frame.name),
    ['lambda', 'visit', 'size', 'make', '<script>']);
  assert.equal(await s.value('local + this.field + super.size()'), '321');
  assert.equal(await s.value("'${name} ${m.name} ${twice(local)}'"), '"main named 600"');
  assert.equal(await s.value('name', 1), '"named"');
  await assert.rejects(s.value('twice', 1), /Undefined variable 'twice'/);
  assert.equal(await s.value('[1, 2].map(fun (n) { return n * local; });', 2), '[300, 600]');
  assert.equal(await s.value('{"made": super.make()}', 3), '{"made": "A"}');
  await assert.rejects(s.value('this', 4), /Can't use 'this' outside of a class/);
  assert.equal((await s.evaluateRequest({ expression: 'name' })).body.result, '"main"');
});

debugging('a variable that is not captured is not taken for a global', `
  var x = "global";
  fun outer() {
    var x = "local";
    fun inner() {
      print 1; // @stop
    }
    inner();
  }
  outer();
`, async (s) => {
  await s.runTo('stop');
  await assert.rejects(s.value('x'), /Can't reach 'x', as this function does not capture it/);
  assert.equal(await s.value('x', 1), '"local"');
});

debugging('assignments reach the program', `
  var global = 1;
  fun f(plain) {
    var shared = 1;
    fun get() { return shared; }
    try {
      print [plain, shared, get(), global]; // @stop
    } catch (e) {}
    print plain;
  }
  f(1);
`, async (s) => {
  await s.runTo('stop');
  assert.equal(await s.value('plain = 2; shared += 2; global = [4]'), '[4]');
  assert.equal(await s.finish(), '[2, 3, 3, [4]]\n2\n');
});

debugging('a failure leaves the program intact', `
  fun fail(n) { return n > 0 ? fail(n - 1) : nil + 1; }
  fun guarded() { try { fail(0); } catch (e) { return e.line; } }
  fun noisy() {
    print "noise"; // @noisy
  }
  fun f(a) {
    try {
      print a + 1; // @stop
    } catch (e) { print "caught"; }
  }
  print 10 + len([f(1)]);
`, async (s) => {
  await s.runTo('stop', 'noisy');
  for (const [expression, error] of [
    ['', /Expect expression/], ['a +', /Expect expression/], ['a a', /Expect ';'/],
    ['fail(50)', /Operands must be/], ['(fun () { throw "up"; })()', /^Error: up$/],
    ['exit(1)', /Can't exit/], ['fail(1000000)', /Stack overflow/],
  ]) {
    await assert.rejects(s.value(expression), error);
  }
  assert.equal(await s.value('guarded()'), '2');
  assert.equal(await s.value('noisy()'), 'nil');
  assert.equal(s.output.stdout, 'noise\n');
  assert.equal(await s.finish(), 'noise\n2\n11\n');
  assert.equal(s.exitCode, 0);
}, ['--verify']);

const large = Array.from({ length: 200 }, (_, i) => `var v${i} = n;`).join(' ');
debugging('the stack may move meanwhile', `
  fun deep(n) { ${large} return n > 0 ? deep(n - 1) + 1 : 0; }
  fun f(a) {
    print a; // @stop
  }
  f(1);
`, async (s) => {
  await s.runTo('stop');
  assert.equal(await s.value('a = deep(20000)'), '20000');
  assert.equal(await s.finish(), '20000\n');
}, []);

debugging('going on ends an endless evaluation', 'print 1; // @stop\n', async (s) => {
  await s.runTo('stop');
  const endless = s.evaluateRequest({ expression: '(fun () { while (true) {} })()' });
  await Promise.all([assert.rejects(endless, /interrupted/), s.finish()]);
  assert.equal(s.output.stdout, '1\n');
});

debugging('a hover changes nothing', `
  class Box { init() { this.items = [1, 2]; } }
  var box = Box();
  var count = 0;
  fun bump() { count += 1; }
  print count; // @stop
`, async (s) => {
  await s.runTo('stop');
  const hover = async (expression) =>
    (await s.evaluateRequest({ expression, frameId: 1, context: 'hover' })).body.result;
  assert.equal(await hover('(box.items[1] + 1) * (2) == 6 and ("f() = 1")'), '"f() = 1"');
  for (const expression of ['count = 5', 'count += 5', 'bump()', '(bump)()', '[bump][0]()',
    'fun () { print 1; }()', "'${bump()}'", 'box.items.append(3)']) {
    await assert.rejects(hover(expression), /can't call or assign/, expression);
  }
  assert.equal(await s.finish(), '0\n');
});
