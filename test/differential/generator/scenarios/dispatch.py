"""An interpreter's loop that keeps meeting arms that it has not run before."""
from generator.scene import Scene

ARMS = [
    "x = x + op;", "x = x - y;", "y = y + 1;", "x = -x;", "y = x * 0.5;", "x = x * 0;",
    "y = y * 65537;", "var t = x; x = y; y = t;", "machine.total = machine.total + x;",
    "x = machine.step(y);", "print y;", 'machine.note = "arm";', "machine = Machine();",
]


def write(scene: Scene) -> str:
    count = scene.choice([4, 8, 14, 24])
    exits = [] if scene.book else ["continue;", "break;"]
    arms = [
        f"if (op == {n}) {{\n{scene.choice(ARMS + exits + ['return x;'] if n else ARMS)}\n}}"
        for n in range(count)
    ]
    return scene.program(
        state="""
            class Machine {
              init() { this.total = 0; }
              step(n) { return n + 1; }
            }
            var machine = Machine();
            var known = 1;
            var next = 0;""",
        code="""
            fun run(x, y) {
              for (var pc = 0; pc < `6|20`; pc = pc + 1) {
                var op = next;
                next = next + 1;
                if (next >= known) next = 0;
                @arms
              }
              return x + y;
            }""",
        turn="known = 1 + (tick * @rate);\nprint run(tick, 1);\nprint machine.total;",
        arms=scene.choice([" else ", "\n"]).join(arms),
        rate=f"{count} / {scene.ticks}",
    )
