"""Loops with `in`, whose sequence becomes another kind of thing, or changes under them."""
from generator.scene import Scene

SEQUENCES = {
    "list": [
        "list", "list", "[tick, 1, 2]", "[]", "List(tick % 7, 0.5)", '[1, "two", nil]',
        "table.keys()", "table.values()", '"a,b,,c".split(",")',
    ],
    "string": ['"abc"', '""', "'\\xff\\x00\\u{e9}'", "'turn number ${tick}'", "text"],
    "map": ["table", "table", "({})", '({"k": 1, tick: 2})', "holed()"],
}
CHANGES = [
    "if (len(list) < 30) list.append(`tick|0.5|nil|text`);",
    "if (len(list) > 0) list.`pop()|remove(0)`;",
    "while (len(list) > 0) list.pop();",
    "if (len(list) > 0) list[len(list) - 1] = `0.5|text|nil`;",
    "list.reverse();",
    "list = [7, 8];",
    'if (len(text) < 60) text += "+";',
    "table[1] = tick;",
    'table[`"new"|tick % 9`] = 1;',
    "if (table.has(`1|2`) and table.has(3)) table.remove(3);",
    'table["brief"] = 1;\ntable.remove("brief");',
    "for (var i = 10; i < 30; i += 1) table[i] = i;",
    "table = {5: 6, 7: 8};",
]
BODIES = [
    "total += worth(x);",
    "total += worth(x);\nx = 1;\ntotal += x;",
    "if (worth(x) % 2 == 0) continue;",
    "if (worth(x) == tick % 5) `break|return total`;",
    "if (len(kept) < 3) kept.append(fun () { return x; });",
    "for (var y in `xs|list|table|text`) {\ntotal += worth(y);\nif (x == y) break;\n}",
    "try {\ntotal += x;\n} catch (e) {\n`continue|break|total -= 1`;\n}",
    "total += table.get(x, 0);",
    "last = x;",
    "if (worth(x) % 3 == 0) {\nvar dropped = `x|x == 1|table[1] = 1`;\n`continue|break`;\n"
    "fun never() { dropped = 0; }\n}",
]
CODE = """
    fun worth(v) { return type(v) == "number" ? v : len(str(v)); }
    fun holed() {
      var map = {1: 1, 2: 2, 3: 3, 4: 4};
      map.remove(1 + tick % 4);
      return map;
    }
    fun visit(xs) {
      var total = 0;
      var turns = 0;
      for (var x in `xs|xs|@sequence`) {
        turns += 1;
        @change
        @body
      }
      return total * 100 + turns;
    }"""


def write(scene: Scene) -> str:
    def any_sequence() -> str:
        return scene.choice(SEQUENCES[scene.choice(list(SEQUENCES))])

    def sequence() -> str:
        odd = scene.choice(["nil", "3", "worth"]) if scene.chance(0.2) else any_sequence()
        if scene.chance(0.2):
            return f"[{any_sequence()}, {any_sequence()}, {any_sequence()}][tick % 3]"
        return scene.late(any_sequence(), odd) if scene.chance(0.7) else any_sequence()

    def change() -> str:
        if scene.chance(0.25):
            return f"if (turns == 2) {{\n{scene.choice(CHANGES)}\n}}"
        return scene.surprise(scene.choice(CHANGES), f"turns == {scene.randint(1, 3)}")

    return scene.program(
        state="""
            var list = [`1, 2, 3|1, 2, 3, 4, 5, 6, 7, 8, 9|0.5, 1.5, 2.5`];
            var table = {1: 10, 2: 20, 3: 30`|, "four": 40`};
            var text = "`abcd|a string that is on the heap`";
            var kept = [];
            var last;""",
        code=CODE,
        turn="@visit\nfor (var f in kept) print f();\nkept = [];\nprint last;",
        after="print [list, table, text];",
        visit=scene.guarded("print visit(@sequence);"),
        sequence=sequence, change=change, body=scene.some(BODIES, 3),
    )
