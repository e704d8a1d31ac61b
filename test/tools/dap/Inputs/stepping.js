const { assert, debugging, thread } = require('./session');

const calls = `
  fun inner(n) {
    var twice = n * 2; // @twice
    return twice; // @return
  }
  fun outer() {
    var sum = inner(1) + inner(2); // @sum
    return sum; // @result
  }
  print outer(); // @call
  print "end"; // @end
`;

debugging('in', calls, async (s) => {
  await s.runTo('call');
  assert.deepEqual(await s.walk(...Array(10).fill('stepIn')), [
    'outer@sum', 'inner@twice', 'inner@return', 'outer@sum', 'inner@twice', 'inner@return',
    'outer@sum', 'outer@result', '<script>@call', '<script>@end']);
});

debugging('over', calls, async (s) => {
  await s.runTo('sum');
  assert.equal((await s.go('next')).reason, 'step');
  assert.deepEqual(await s.stack(), ['outer@result', '<script>@call']);
  assert.deepEqual(await s.walk('next', 'next', 'next'), ['<script>@call', '<script>@end', 'end']);
});

debugging('out, and a breakpoint ends a step', calls, async (s) => {
  await s.runTo('twice');
  assert.deepEqual(await s.walk('stepOut'), ['outer@sum']);
  assert.equal((await s.go('stepOut')).reason, 'breakpoint');
  assert.deepEqual(await s.walk('stepOut', 'stepOut', 'stepOut'),
    ['outer@sum', '<script>@call', 'end']);
});

debugging('over a recursive call, branches and loops', `
  fun count(n) {
    if (n == 0) // @if
      return;
    else if (n > 0) // @elseIf
      count(n - 1); // @recurse
    var left = 2; // @left
    while (left > 0) // @while
      left -= 1; // @turn
  }
  count(2);
`, async (s) => {
  await s.runTo({ at: 'if', condition: 'n == 2' });
  assert.deepEqual(await s.walk(...Array(8).fill('next')),
    ['elseIf', 'recurse', 'left', 'while', 'turn', 'while', 'turn', 'while'].map((at) => `count@${at}`));
  assert.equal(await s.value('n'), '2');
});

debugging('a loop with a step and no condition', `
  for (var i = 0;; i += 1) // @for
    if (i == 1) // @body
      break; // @break
`, async (s) => {
  await s.runTo('body');
  assert.deepEqual(await s.walk('next', 'next', 'next', 'next'),
    ['<script>@for', '<script>@body', '<script>@break', 'end']);
});

debugging('one step leaves the head of a for', `
  print 0; // @start
  for (var i = 0; i < 1; i += 1) // @counted
    print i; // @first
  for (var each in [1]) // @each
    print each; // @second
`, async (s) => {
  await s.runTo('start');
  assert.deepEqual(await s.walk('next', 'next', 'next', 'next', 'stepIn'),
    ['counted', 'first', 'counted', 'each', 'second'].map((at) => `<script>@${at}`));
});

debugging('the block of a try is no call', `
  fun fail() { throw "no"; }
  fun f() {
    try { // @try
      try { // @nested
        print 1; // @print
        fail(); // @fail
      } catch (e) {
        return e; // @caught
      }
    } catch (e) {}
  }
  f(); // @call
`, async (s) => {
  await s.runTo('try');
  assert.deepEqual(await s.walk('next', 'next'), ['f@nested', 'f@print']);
  assert.deepEqual(await s.stack(), ['f@print', '<script>@call']);
  assert.deepEqual(await s.walk('next', 'next', 'stepOut'), ['f@fail', 'f@caught', '<script>@call']);
});

debugging('a method of the library is no call', `
  fun twice(n) {
    return n * 2; // @twice
  }
  print [1, 2, 3].map(twice); // @map
  print "end";
`, async (s) => {
  await s.runTo('map');
  assert.deepEqual(await s.walk('stepIn', 'next'), ['twice@twice', 'twice@twice']);
  assert.deepEqual(await s.stack(), ['twice@twice', '<script>@map']);
  assert.deepEqual(await s.walk('stepOut'), ['<script>@map']);
});

debugging('an import is like a call', {
  'main.lox': 'import "a"; // @a\nimport "b"; // @b\nprint 1; // @end\n',
  'a.lox': 'var a = 1;\n',
  'b.lox': 'var b = 1; // @first\nb = 2;\n',
}, async (s) => {
  await s.runTo('a');
  assert.deepEqual(await s.walk('next', 'stepIn', 'stepOut'),
    ['<script>@b', '<script>@first', '<script>@end']);
});

debugging('only an uncaught error stops, with the stack still there', `
  fun size(box) {
    var copy = box;
    return 1 +
      copy.size; // @fault
  }
  try { size(nil); } catch (e) { print e.message; }
  try { throw 1; } catch (e) { print e; }
  [7].map(size); // @call
`, async (s) => {
  const stop = await s.runTo();
  assert.deepEqual([stop.reason, stop.text], ['exception', 'Only instances have properties.']);
  assert.deepEqual(await s.stack(), ['size@fault', '<script>@call']);
  assert.deepEqual((await s.scopes()).Locals, ['box = 7', 'copy = 7']);
  await assert.rejects(s.value('copy.other'), /Only instances/);
  assert.deepEqual((await s.exceptionInfoRequest(thread)).body, {
    exceptionId: 'no-properties', description: stop.text, breakMode: 'unhandled',
    details: { message: 'the value is a number' } });
  assert.equal(await s.finish(), `${stop.text}\n1\n`);
  assert.equal(s.output.stderr, `${stop.text}\n[line 5] in size()\n[line 9] in script\n`);
  assert.equal(s.exitCode, 70);
});

const rethrow = `
  try { throw "first"; } catch (e) {
    throw e + " again"; // @again
  }
`;

debugging('an uncaught throw', rethrow, async (s) => {
  assert.equal((await s.runTo()).text, 'first again');
  assert.deepEqual(await s.stack(), ['<script>@again']);
  assert.deepEqual((await s.scopes()).Locals, ['e = "first"']);
});

debugging('the filter turns that off', rethrow, async (s) => {
  await s.load();
  await s.setExceptionBreakpointsRequest({ filters: [] });
  assert.equal(await s.go('configurationDone'), null);
  assert.equal(s.exitCode, 70);
});

debugging('a stack overflow can be looked into', `
  fun down(n) { down(n + 1); }
  down(1);
`, async (s) => {
  assert.equal((await s.runTo()).text, 'Stack overflow.');
  const { body } = await s.stackTraceRequest({ ...thread, startFrame: 199998, levels: 20 });
  assert.deepEqual([body.totalFrames, ...body.stackFrames.map((frame) => frame.name)],
    [200000, 'down', '<script>']);
  assert.equal(await s.value('n'), '199999');
  await assert.rejects(s.value('down(0)'), /Stack overflow/);
  assert.equal(await s.value('n', 199998), '1');
}, []);
