"""Sites that meet too many classes and callees to guess at one, and then another kind."""
from generator.scene import Scene

USES = [
    "print chosen.make(tick).x;",
    "var make = chosen.make;\nprint make(tick).get(1);",
    "var method = chosen.get;\nprint method(tick);",
    "print chosen.run(tick);",
    "print (chosen.run)(tick);",
    "print chosen.get(tick);",
]
CHANGES = [
    "chosen.get = twice;", "chosen.run = chosen.next.get;", "chosen.run = Wide;",
    "chosen.make = made;", "chosen.make = Wide;", "chosen.next = Runner(chosen.next);",
]
FAULTS = ["chosen.run = Bare;", "chosen.make = Runner(nil).init;", "chosen.get = 1;"]


def write(scene: Scene) -> str:
    count = scene.choice([3, 5, 9, 12])
    classes = "\n".join(
        f"""class K{n} {{
              init(x) {{ this.x = x + {n}; this.run = `twice|twice|this.get`; this.make = K{n}; }}
              get(y) {{ return this.x `+|-` y; }}
            }}
            link(K{n}(0));"""
        for n in range(count)
    )
    return scene.program(
        state="""
            fun twice(x) { return 2 * x; }
            class Bare {}
            class Wide { init(x) { this.w = 1; this.x = -x; } get(y) { return y; } }
            fun made(x) { return Wide(x + 1); }
            class Runner {
              init(next) { this.next = next; this.make = Wide; }
              run(x) { return -x; }
              get(y) { return 7; }
            }
            var first = Runner(nil);
            var chosen = first;
            fun link(object) { object.next = chosen; chosen = object; }
            @classes
            first.next = chosen;""",
        code="fun use() {\n@uses\n}",
        turn="@change\nuse();\nchosen = chosen.next;",
        classes=classes,
        uses=scene.some(USES, 4),
        change=scene.surprise(scene.choice(CHANGES + (FAULTS if scene.fails else []))),
    )
