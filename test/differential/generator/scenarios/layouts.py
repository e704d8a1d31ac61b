"""Families of classes whose fields an executable may fix, and the ways that one is left unset.

Each class has `a`, `b` and `get()` by the time that they are read, unless the program may fail.
"""
from generator.scene import Scene

VALUES = ["n", "n", "(n + 0.5)", "(-n)", "nil", '"a string on the heap"', "[n]", "Bare()", "this"]
# Each assigns the field, or has it assigned.
ASSIGNMENTS = [
    "this.$ = @value;",
    "this.$ = @value;",
    "this.set$(@value);",
    "this.self().$ = @value;",
    "assign$(this, @value);",
    "if (n % 2 == 0) this.$ = @value; else this.$ = @value;",
    "for (var i = 0; i < 2; i = i + 1) this.$ = i;",
    "{ var me = this; me.$ = @value; }",
    "{ fun later() { this.$ = @value; } later(); }",
    "{ var set = this.set$; set(@value); }",
]
# Each fails, or leaves the field unset, once `n` is large.
LAPSES = [
    "if (n < @when) this.$ = @value;",
    "for (var i = n; i < @when; i = i + 8) this.$ = i;",
    "if (n >= @when) return;\nthis.$ = @value;",
    "if (n >= @when) print `this|this.self()|[this][0]`.$;\nthis.$ = @value;",
    "if (n >= @when) show(this);\nthis.$ = @value;",
    "if (n >= @when) this.get();\nthis.$ = @value;",
    "last = this;\nif (n >= @when) print last.$;\nthis.$ = @value;",
]
BASE = """
    class Base {
      seta(v) { this.a = v; }
      setb(v) { this.b = v; }
      self() { return this; }
      get() { return this.a; }
    }"""


def _class(scene: Scene, number: int) -> str:
    parent = scene.choice(["Base", "Base", *(f"C{n}" for n in range(number))])
    lines = [f"this.own{number}x{n} = n;" for n in range(scene.choice([0, 0, 1, 2, 3, 5]))]
    for field in "ab":
        ways = LAPSES if scene.fails and scene.chance(0.2) else ASSIGNMENTS
        lines.append(scene.choice(ways).replace("$", field))
    if parent != "Base" and scene.chance(0.5):
        lines.append("super.init(n);")
    if scene.chance(0.1):
        lines.append("if (n % 3 == 0) this.get = `Bare|hider|this.self`;")
    scene.shuffle(lines)
    init = "init(n) {\n" + "\n".join(lines) + "\n}"
    getters = [
        f"get() {{ return `this.b|{number}|super.get()|(super.get)()`; }}"
        for _ in range(scene.choice([0, 1, 1, 1, 2]))
    ]
    methods = "\n".join([*([] if parent != "Base" and scene.chance(0.2) else [init]), *getters])
    declaration = f"class C{number} < {parent} {{\n{methods}\n}}"
    if scene.chance(0.15):
        return f"fun make{number}() {{\n{declaration}\nreturn C{number};\n}}\n" \
            f"var C{number} = make{number}();"
    return declaration


def write(scene: Scene) -> str:
    count = scene.choice([1, 2, 3, 5, 6, 9])
    names = [f"C{n}" for n in range(count)]
    return scene.program(
        state=f"""
            class Bare {{}}
            var last;
            fun hider() {{ return "hidden"; }}
            fun assigna(o, v) {{ o.a = v; }}
            fun assignb(o, v) {{ o.b = v; }}
            fun show(o) {{ print o.a; print o.b; }}
            {BASE}
            @classes
            var classes = [{", ".join(names)}];
            var kept = C0(0);""",
        code="",
        turn="""
            var o = `classes[tick % len(classes)]|classes[tick % len(classes)]|@name`(tick);
            @uses
            print o.get();""",
        after="show(kept);",
        at_top_level=True,
        classes="\n".join(_class(scene, n) for n in range(count)),
        uses=scene.some([
            "show(o);",
            "print o.`a|b`;",
            "o.`a|b` = `tick|kept|nil|o.b`;",
            "o.extra = tick;\nprint o.extra + 1;",
            "if (tick % 4 == 1) kept = o;\nprint kept.get();",
            "var bound = o.get;\nprint bound();",
            "print (tick % 3 == 0 ? @name(tick) : o).b;",
            "print o.init(tick + 1) == o;",
            'if (type(o.a) == "number") print o.a * 2;',
            "var maybe = tick % 2 == 0 ? o : nil;\nprint maybe and maybe.a;",
            *([
                "if (tick < @when) o.rare = 1;\nprint o.rare;",
                "if (tick == @when) o = `nil|[]|Bare()|Bare|1`;",
                "if (tick == @when) o.`get(1)|a()|missing|missing()`;",
            ] if scene.fails else []),
        ], 5),
        name=names, value=VALUES, when=scene.late_tick(),
    )
