"""Strings that may grow in place at either end, while older values of them are still in use."""
from generator.scene import Scene

LENGTHS = [0, 4, 5, 6, 7, 15, 28, 31, 32, 33, 60, 250, 255, 256, 257, 1020, 4090]
USES = [
    'var left = s + "L";\nvar right = s + "R";\nshow(left);\nshow(right);\ns = `left|right|s`;',
    'var one = "1" + s;\nvar two = "2" + s;\nshow(one);\nshow(two);\ns = `one|two|s`;',
    'show(`old + "!"|"!" + old`);',
    'var part = substring(s, `0|1`, max(1, len(s) - `0|1`));\nshow(`part + "?"|"?" + part`);',
    "old = substring(s, `0|1|floor(len(s) / 3)`, len(s));",
    "show(s + s);",
    # Inlined, these have only constants for operands.
    'print cut(s, 0, 1);\nprint cut(`chr(0)|"abc"`, `0|1`, 1);',
    'try { print cut("abc", `3|5`, `3|5`); } catch (e) { print e.message; }',
    "var at = tick % len(s);\nprint substring(s, at, min(len(s), at + `1|3|(tick % 9)`));",
    "if (len(s) < 300) s = s + s;",
    "s = @piece + s;",
    "print s[`0|len(s) - 1|tick % len(s)`];",
    "show(substring(s, `0|1|floor(len(s) / 2)`, len(s)) + @piece);",
    's = substring(s, 0, len(s) - 1) + `"c"|"seven.."`;',
    's = `"c"|"seven.."` + substring(s, 1, len(s));',
    'print [s == old, (s + "x") == (s + "x"), (s + "x") == (s + "y"), s == copy(s)];',
    "seen[s] = tick;\nprint [seen.has(old), seen[copy(s)]];",
    "versions[tick % 3] = s;",
    "versions[0] = `versions[1] + @piece|@piece + versions[1]`;",
    's = `old|versions[tick % 3]` + @piece + "-";',
]


def write(scene: Scene) -> str:
    length = scene.choice(LENGTHS)

    def use() -> str:
        text = scene.some(USES, 3)
        return f"if (tick >= {scene.late_tick()}) {{\n{text}\n}}" if scene.chance(0.3) else text

    return scene.program(
        state="""
            var start = "@literal";
            while (len(start) < @length) start = start + "0123456789";
            start = substring(start, 0, @length) + `""|"+"`;
            var text = start;
            var old = start;
            var seen = Map();
            var versions = ["", start, start];
            fun copy(s) { return substring("#" + s, 1, len(s) + 1); }
            fun cut(s, from, to) { return `substring(s, from, to)|s.slice(from, to)`; }
            fun show(s) {
              var n = len(s);
              print n < 80 ? s : [n, substring(s, 0, 40), substring(s, n - 40, n)];
            }""",
        code="""
            fun grow(s) {
              for (var i = 0; i < `1|2|5`; i = i + 1) {
                s = `s + @new|s + @new|@new + s|@new + s + @new`;
                @inside
              }
              return s;
            }""",
        turn="""
            var s = grow(text);
            @use
            `show(s);|print len(s);`
            `show(old);||`
            `old = text;|old = s;|if ((tick % 4) == 0) old = s;`
            text = len(s) > @length + `40|300` ? start : s;
            if (len(seen) > 20) seen = Map();""",
        after="print [text, old, start, versions];\nprint seen;",
        inside=lambda: use() if scene.chance(0.3) else "",
        piece=['"b"', '""', '"seven.."', "chr(97 + (tick % 26))", f'"{"long piece " * 4}"'],
        literal=("abcdefghij" * 4)[:scene.choice([0, min(length, 40)])],
        new=['"ab"', "chr(65 + i)", "str(tick)"],
        use=use, length=length,
    )
