"""Comparisons and sorts that have met only numbers, or one sort of string, meet another."""
from generator.scene import Scene

FAMILIES = [
    ["0", "1", "2", "7", "(-3)", "255"],
    ["0.5", "(-0)", "0", "(0 / 0)", "(1 / 0)", "4294967296"],
    ['""', '"a"', '"ab"', '"b"', '"B"', '"abcde"', '"abcdef"', '"ba"'],
    ["'\\x00'", "'a\\x00'", '"a"', "'\\x7f'", "'\\x80'", "'\\xff'", "'a\\xff'", '""', "'\\u{e9}'"],
    ['"abcdef"', '"abcdefg"', '"abcdefgh"', "long", '(long + "a")', "long.slice(0, 35)", '"b"'],
]
USES = [
    "print [a @order b, b @order a, a @order a];",
    "if (a @order b) print a; else print b;",
    "if (!(a @order b)) print a + b;",
    "if (a @order b and b @order @constant) print a + a;",
    "var most = a;\nfor (var v in pool) if (v @order most) most = v;\nprint most;",
    "var n = 0;\nfor (var v = a; v @order b and n < 4; v += a) n += 1;\nprint n;",
    "var sorted = pool.slice(0, len(pool));\nsorted.sort();\nprint sorted;",
    "var both = [b, a, b];\nboth.sort(fun (x, y) { return x @order y; });\nprint both;",
    "print [pool.indexOf(a), pool.contains(b)];",
]


def write(scene: Scene) -> str:
    usual, odd = scene.choice(FAMILIES), scene.choice(FAMILIES)
    if scene.chance(0.3):
        odd = odd + scene.choice([*FAMILIES, ["nil", "[]"]])
    compare = "compare(pool[tick % len(pool)], pool[floor(random() * len(pool))], pool);"
    return scene.program(
        state=f"""
            seedRandom({scene.randrange(99)});
            var long = "abcdefghij".repeat(4);
            var usual = [{', '.join(usual)}];
            var odd = [{', '.join(odd)}];""",
        code="fun compare(a, b, pool) {\n@uses\n}",
        turn="var pool = @pool;\n@compare",
        pool=scene.late("usual", "odd"), uses=scene.some(USES, 3), constant=usual,
        compare=scene.guarded(compare), order="`<|<=|>|>=`",
    )
