"""Values that pass through lists, maps, cells and natives, of which only some reach each place."""
from generator.scene import Scene

VALUES = [
    "tick", "tick", "(tick + 0.5)", "(-tick)", "nil", "(tick > 3)", '"s"',
    '("longer than a word " + str(tick))', "[tick]", "Box(tick)", "Box", "same", "abs", "Map()",
]
# Each gives back the value of its operand.
ROUTES = [
    "same($)", "Box($).item", "Box($).get()", "(Box($).get)()", "[$][0]", "[0, $].pop()",
    "[$, 1].remove(0)", "([$].pop)()", "captured($)()", "appended($)", "inserted($)", "stored($)",
    "keyed($)", "(passed = $, passed)", "($ or nil)", "[same, Box($).echo][tick % 2]($)",
    "thrown($)", "returned($)", "first([$])", "first({$: 0})", "({1: $})[1]", "({1: $}).get(1, 0)",
    "({1: 0}).get(2, $)", "({1: $}).values()[0]", "List(2, $)[1]", "[0, $].slice(1, 2)[0]",
    "[$].map(same)[0]", "[$].map(Box)[0].item", "[$].filter(Box)[0]", "sorted($)", "reversed($)",
    "Box.of($).item", "(Box.of)($).item",
]
CODE = """
    fun same(v) { return v; }
    fun captured(v) { var cell = 0; fun get() { return cell; } cell = v; return get; }
    fun appended(v) { var all = [`|1|1, 2`]; var add = all.append; add(v); return all.pop(); }
    fun inserted(v) { var all = [`|1|1, 2`]; all.insert(0, v); return all[0]; }
    fun stored(v) { var m = Map(); m[1] = 1; m[2] = v; return `m[2]|m.remove(2)`; }
    fun keyed(v) { var m = Map(); m[v] = 1; return m.keys()[0]; }
    fun thrown(v) { try { throw v; } catch (e) { return e; } }
    fun returned(v) { try { return v; } catch (e) { return 0; } }
    fun first(all) { for (var v in all) return v; }
    fun sorted(v) { var all = [1, v]; all.sort(fun (a, b) { return true; }); return all[0]; }
    fun reversed(v) { var all = [1, v]; all.reverse(); return all[0]; }"""


def _routed(scene: Scene, values: list[str]) -> str:
    value = scene.choice(values)
    for _ in range(scene.randrange(3)):
        value = scene.choice(ROUTES).replace("$", value)
    return value


def write(scene: Scene) -> str:
    values = scene.sample(VALUES, scene.randint(1, 4))
    return scene.program(
        state="""
            class Box {
              init(item) { this.item = item; }
              get() { return this.item; }
              echo(v) { return v; }
              static of(v) { return this(v); }
            }
            var passed = 0;
            var row = [@numbers];
            var table = Map();
            table[0] = 0;
            var keys = table.keys();""",
        code=CODE,
        turn="@uses\nprint @value;",
        after="print row;\nprint keys;\nprint table;",
        numbers=", ".join(map(str, range(scene.choice([1, 2, 5, 20, 300])))),
        uses=scene.some([
            "row[0] = @value;\nprint row[0];",
            "`row|keys`.append(@value);",
            "if (tick > @when) `row|keys`[0] = @value;\nprint row[0];\nprint keys[0];",
            "while (len(row) > 0) row.pop();\nrow.append(1);\nrow.append(@value);",
            "table[tick % 3] = @value;\nprint table[0];",
            'var any = [row, table, "text", keys][tick % `2|3|4`];\nprint any[0];\nprint len(any);',
            'for (var v in [keys, table, "text"][tick % `1|2|3`]) passed = v;\nprint passed;',
            "try {\nprint @value` + 1|[0]|.item| < 1`;\n} catch (e) {\nprint e.line + 1;\n}",
            "(tick % 2 == 0 ? row : table)[0] = @value;",
            'var v = @value;\nif (type(v) == "number") print v * 2; else print v == nil;',
            "var w = @value;\nif (w != nil and w != 0) print w; else print !w;",
            *(["if (tick > @when) print @value` + 1|[0]|.item|()|(1)| < 1`;"] * 3
              if scene.fails else []),
        ], 5),
        value=lambda: _routed(scene, values), when=scene.late_tick(),
    )
