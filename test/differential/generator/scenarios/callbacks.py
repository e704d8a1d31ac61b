"""`map`, `filter` and `sort` with callbacks that are replaced, throw, lie or change the list."""
from generator.scene import Scene

ITEMS = ["(i * 7 + tick) % 11", "floor(random() * 9)", "random()", "i", "-i"]
MISCHIEF = [
    "throw `tick|list|nil`;", "list[-1];",
    "if (len(list) < 60) list.append(`1|0.5`);",
    "if (len(list) > 0) list.`pop()|remove(0)`;",
    "while (len(list) > 0) list.pop();",
    'if (len(list) > 0) list[len(list) - 1] = `0.5|"odd"|nil`;',
    "list.`reverse()|sort()`;",
    "list.sort(fun (a, b) { return a > b; });",
    "list = [3, 2, 1];",
]
UNARY = [
    "one", "one", "judge.one", "Judge.single", "fun (v) { return one(v); }",
    "fun (v) { calls += 1; return v > tick % 7; }", "abs", "str", "Cell", "seen.append",
]
BINARY = [
    "two", "two", "judge.two", "Judge.pair", "fun (a, b) { return two(b, a); }",
    "fun (a, b) { calls += 1; return a % 3 < b % 3; }", "fun (a, b) { return random() < 0.5; }",
    "fun (a, b) { return `true|nil|a|a <= b`; }", "fun (a, b) { return str(a) < str(b); }", "min",
]
USES = [
    "print list.map(@unary);",
    "print list.filter(@unary);",
    "list.sort(@binary);",
    "list.sort(@binary);",
    "print list.filter(@unary).map(@unary).join(\" \");",
    "var bound = list.`map|filter`;\nprint bound(@unary);",
    "var sort = list.sort;\nsort(`|@binary`);",
    "print [list, [1, 2]].map(fun (part) { return part.map(@unary); });",
]
CODE = """
    fun one(v) {
      calls += 1;
      @mischief
      return `v * 2|v > 3|v / 4|[v]|v == 3 ? nil : v`;
    }
    fun two(a, b) {
      calls += 1;
      @mischief
      return a < b;
    }
    class Cell { init(v) { this.v = one(v); } }
    class Judge {
      one(v) { return one(v); }
      two(a, b) { return two(a, b); }
      static single(v) { return one(v); }
      static pair(a, b) { return two(a, b); }
    }
    var judge = Judge();"""


def write(scene: Scene) -> str:
    def callback(usual: list[str]) -> str:
        if scene.chance(0.5):
            return scene.choice(usual)
        odd = scene.choice(usual if scene.chance(0.8) else ["nil", "1", "clock", "one", "two"])
        return scene.late(scene.choice(usual), odd)

    def use() -> str:
        show = 'print str(e) == "Error instance" ? [e.message, e.line] : e;'
        text = scene.choice(USES)
        # A use may declare a variable, so it needs a block of one kind or the other.
        return f"{{\n{text}\n}}" if scene.fails else scene.guarded(text, show)

    return scene.program(
        state=f"var list = [];\nvar seen = [];\nvar calls = 0;\nseedRandom({scene.randrange(99)});",
        code=CODE,
        turn="""
            list = [];
            seen = [];
            calls = 0;
            for (var i = 0; i < `3|7|14|tick % 15`; i += 1) list.append(@item);
            @use
            `@use|`
            print [calls, list, seen];""",
        item=ITEMS, use=use, unary=lambda: callback(UNARY), binary=lambda: callback(BINARY),
        mischief=lambda: scene.surprise(scene.choice(MISCHIEF), f"calls == {scene.randint(1, 5)}"),
    )
