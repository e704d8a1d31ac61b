const fs = require('node:fs');
const { assert, debugging, thread } = require('./session');

debugging('a breakpoint moves to the next line with code', `fun f() {
  // @comment
  var sum = 1 + // @sum
    2; // @continued
  return sum; // @return
}
f();
// @after
`, async (s) => {
  await s.load();
  const placed = await s.breakAt(['comment', 'continued', 'after', { line: 99 }]);
  assert.deepEqual(placed.map((each) => [each.verified, each.line, each.column]), [
    [true, 3, 3], [true, 5, 3], [false, undefined, undefined], [false, undefined, undefined]]);
  assert.deepEqual((await s.go('configurationDone')).hitBreakpointIds, [placed[0].id]);
  assert.deepEqual(await s.walk('continue', 'continue'), ['f@return', 'end']);
});

debugging('breakpoints are replaced, and may be set before the launch', `
  for (var i = 0; i < 9; i += 1) {
    print i; // @a
    print -i; // @b
  }
`, async (s) => {
  await s.initializeRequest();
  const [early] = await s.breakAt(['a']);
  assert.equal(early.verified, false);
  await s.configurationDoneRequest();
  const [{ body }] = await Promise.all([
    s.waitForEvent('breakpoint'), s.waitForEvent('stopped'), s.launchRequest({ program: s.path() })]);
  assert.deepEqual([body.breakpoint.id, body.breakpoint.verified], [early.id, true]);
  await s.breakAt(['b']);
  assert.deepEqual(await s.walk('continue', 'continue'), ['<script>@b', '<script>@b']);
  await s.breakAt([]);
  await s.finish();
});

debugging('conditions', `
  fun f(n) {
    return n; // @body
  }
  for (var i = 0; i < 9; i += 1) f(i); // @counted
  for (var word in ["a", "b", "c"]) f(0); // @each
  print "end"; // @faulty
`, async (s) => {
  await s.runTo(
    { at: 'body', condition: 'n % 4 == 3' }, { at: 'counted', condition: 'f(i) == 5' },
    { at: 'each', condition: 'word == "b"' }, { at: 'faulty', condition: 'missing > 1' });
  for (const [name, value] of [['n', '3'], ['i', '5'], ['n', '7'], ['word', '"b"']]) {
    assert.equal(await s.value(name), value);
    assert.equal(s.output.console, '');
    await s.go('continue');
  }
  assert.deepEqual(await s.stack(), ['<script>@faulty']);
  assert.equal(s.output.console, "In the condition 'missing > 1': Undefined variable 'missing'.\n");
});

debugging('in an imported file, by any path', {
  'main.lox': 'import "lib/shapes" as shapes; // @import\nprint shapes.area(3); // @call\n',
  'lib/shapes.lox': 'import "../unit"; // @inner\nfun area(r) {\n  return r * unit; // @area\n}\n',
  'unit.lox': 'var unit = 2; // @unit\n',
  'other.lox': 'print 1; // @other\n',
}, async (s) => {
  await s.load();
  assert.equal((await s.breakAt(['other'], 'other.lox'))[0].verified, false);
  await s.breakAt(['unit'], 'unit.lox');
  fs.symlinkSync(s.path('lib'), s.path('link'));
  await s.setBreakpointsRequest({
    source: { path: s.path('link/shapes.lox') }, breakpoints: [{ line: 3, condition: 'unit == 2' }] });
  await s.go('configurationDone');
  assert.deepEqual(await s.stack(), ['<script>@unit', '<script>@inner', '<script>@import']);
  await s.go('continue');
  assert.deepEqual(await s.stack(), ['area@area', '<script>@call']);
  assert.equal(s.output.console, '');
});

// The second statement of line 2 is after 12 UTF-16 units, which are 11 characters and 14 bytes.
for (const [lineBase, columnBase] of [[1, 1], [0, 1], [1, 0]]) {
  debugging(`lines from ${lineBase}, columns from ${columnBase}`,
    'print 0;\r\nprint "😀"; print 2;\r\n', async (s) => {
    await s.initializeRequest({ linesStartAt1: lineBase === 1, columnsStartAt1: columnBase === 1 });
    await s.launchRequest({ program: s.path() });
    const place = { line: 1 + lineBase, column: 12 + columnBase };
    const placed = await s.breakAt([place, { ...place, column: place.column - 1 }]);
    assert.deepEqual(placed.map(({ line, column }) => ({ line, column })),
      [place, { ...place, column: columnBase }]);
    await s.go('configurationDone');
    await Promise.all([s.assertStoppedLocation('breakpoint', place), s.continueRequest(thread)]);
    assert.equal(s.output.stdout, '0\n😀\n');
  });
}
