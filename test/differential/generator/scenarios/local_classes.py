"""Classes declared in a hot function. They share a layout, but each has its own captured data."""
from generator.scene import Scene


def write(scene: Scene) -> str:
    return scene.program(
        state="""
            class Root { get() { return -1; } tag() { return "root"; } }
            class Other { init() { this.pad = 0; } get() { return -2; } tag() { return "other"; } }
            fun declare(parent, n) {
              class Local < parent {
                `|init() { this.n = n; }|init() { this.self = Local; this.n = 1; }`
                get() { return `n|n + super.get()|n + (super.get)()|7`; }
                bump() { n = n + 1; return this; }
                again() { return Local(); }
              }
              return Local;
            }
            var parent = Root;
            var old = declare(Root, 100)();
            var bound = old.get;""",
        code="",
        turn="""
            @change
            var Made = declare(`parent|parent|declare(parent, 1000)`, tick);
            var o = Made();
            @uses
            print o.get();
            print old.get();""",
        after="print bound();\nprint old.tag();",
        change=scene.surprise(scene.choice([
            "parent = `Other|declare(Other, 5)|declare(parent, 5)`;",
            "old.get = `bound|old.tag`;",
            *(["parent = `nil|old`;", "old.bump(1);"] if scene.fails else []),
        ]), when="tick < 60"),
        uses=scene.some([
            "print o.bump().get();",
            "print o.again().bump().get();",
            "print bound();\nbound = o.get;",
            "old.bump();",
            "if (tick == `3|9`) old = o;",
            "o.extra = tick;\nprint o.extra;",
            "print o.tag();",
            "print Made == declare(parent, tick);\nprint Made;\nprint o;",
        ], 4),
    )
