const { assert, debugging } = require('./session');

debugging('locals, captures and globals', {
  'main.lox': `
    import "plain";
    import "named" as m;
    var global = true;
    class Base {}
    class Counter < Base {
      make(step) {
        var count = 10;
        var unused = 0;
        { var gone = 1; }
        fun add(items) {
          var item = "outer";
          var kept = nil;
          for (var item in items) {
            try {
              var inner = count += step;
              print this; // @stop
              var later = 1;
            } catch (e) {}
          }
        }
        add([5]);
      }
    }
    Counter().make(2);
    var afterwards = 1;
  `,
  'plain.lox': 'var one = 1;',
  'named.lox': 'var two = 2;',
}, async (s) => {
  await s.runTo('stop');
  const Globals = ['Base = Base', 'Counter = Counter', 'global = true', 'm.two = 2', 'one = 1'];
  assert.deepEqual(await s.scopes(0), {
    Locals: ['items = [5]', 'kept = nil', 'item = 5', 'inner = 12'],
    Captures: ['count = 12', 'step = 2', 'this = Counter {}'],
    Globals });
  assert.deepEqual(await s.scopes(1), {
    Locals: ['this = Counter {}', 'step = 2', 'count = 12', 'unused = 0', 'add = <fn add>'],
    Globals });
  assert.deepEqual(await s.scopes(2), { Locals: [], Globals });
});

debugging('objects expand, cycles too', `
  class Node { init(name) { this.name = name; this.next = this; } greet() {} }
  fun counter() { var n = 3; return fun () { return n; }; }
  fun local(x) { class Local { init() { this.x = x; } } return Local(); }
  var node = Node("a");
  var list = [1.5, "two", node];
  list.append(list);
  var map = {"gone": 0, "k": [], 2: nil, node: 1, Node("b"): 2};
  map.remove("gone");
  print 0; // @stop
`, async (s) => {
  await s.runTo('stop');
  const node = await s.inspect('node');
  const preview = 'Node {name: "a", next: Node instance}';
  assert.deepEqual([node.result, node.type], [preview, 'instance']);
  const [name, next] = await s.children(node);
  assert.equal(name.variablesReference, 0);
  assert.deepEqual(await s.listing(next), ['name = "a"', `next = ${preview}`]);

  assert.deepEqual(await s.listing(await s.inspect('list')),
    ['0 = 1.5', '1 = "two"', `2 = ${preview}`, '3 = [1.5, "two", Node instance, [...]]']);
  assert.deepEqual(await s.listing(await s.inspect('map')),
    ['"k" = []', '2 = nil', 'Node instance #2 = 1', 'Node instance #3 = 2']);
  assert.deepEqual(await s.listing(await s.inspect('counter()')), ['n = 3']);
  assert.deepEqual(await s.listing(await s.inspect('node.greet')), [`this = ${preview}`]);
  assert.deepEqual(await s.listing(await s.inspect('local(4)')), ['x = 4']);
});

debugging('large values come by the page', `
  var list = [];
  var map = {};
  for (var i = 0; i < 5000; i += 1) { list.append(i * 2); map[i] = -i; }
  map.remove(0);
  print 0; // @stop
`, async (s) => {
  await s.runTo('stop');
  const list = await s.inspect('list');
  assert.deepEqual([list.result, list.indexedVariables],
    ['[0, 2, 4, 6, 8, 10, 12, 14, 16, 18, ...]', 5000]);
  const page = (start, count) => ({ filter: 'indexed', start, count });
  assert.deepEqual(await s.listing(list, page(100, 2)), ['100 = 200', '101 = 202']);
  assert.deepEqual(await s.listing(list, page(4999, 100)), ['4999 = 9998']);
  assert.deepEqual(await s.listing(list, page(6000, 1)), []);
  assert.deepEqual(await s.listing(list, { filter: 'named' }), []);
  assert.equal((await s.children(list)).length, 5000);
  assert.deepEqual(await s.listing(await s.inspect('map'), page(10, 1)), ['11 = -11']);
  assert.equal(await s.value('"€".repeat(9000)'), `"${'€'.repeat(3333)}"...`);
}, []);

debugging('a reference keeps its object, until the program goes on', `
  print 1; // @first
  print 2;
`, async (s) => {
  await s.runTo('first');
  const made = await s.inspect('[["made " + "just now"]]');
  await s.value('List(5000, 0).map(fun (n) { return [n]; })');
  assert.deepEqual(await s.listing(made), ['0 = ["made just now"]']);
  await s.go('next');
  await s.inspect('[1]');
  await assert.rejects(s.children(made), /no such reference/);
  await assert.rejects(s.scopesRequest({ frameId: 2 }), /no such frame/);
}, ['--gc-stress']);

debugging('a string is shown on one line, as a literal that means it', 'print 0; // @stop\n', async (s) => {
  await s.runTo('stop');
  for (const literal of [String.raw`"é😀 \n it's"`, String.raw`'a\nb\t\r\x00\x7F é'`,
    String.raw`'say "hi", it\'s \\ \$'`, String.raw`'\xC3 \xC0\x80 \xED\xA0\x80 \xF4\x90\x80\x80 \xE2\x82'`]) {
    assert.equal(await s.value(literal), literal);
  }
  assert.deepEqual(await s.listing(await s.inspect(String.raw`{chr(200): ['\n'], chr(201): 2}`)),
    [String.raw`'\xC8' = ['\n']`, String.raw`'\xC9' = 2`]);
});

debugging('types are only for a client that asks', 'print 0;\n', async (s) => {
  await s.initializeRequest({});
  await s.launchRequest({ program: s.path(), stopOnEntry: true });
  await s.go('configurationDone');
  assert.deepEqual(await s.inspect('1'), { result: '1', variablesReference: 0 });
});
