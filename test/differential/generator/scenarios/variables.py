"""A global or captured variable that changes kind while a loop may be keeping it in a register."""
from generator.scene import Scene


def write(scene: Scene) -> str:
    intruder = scene.intruder()
    assignment = scene.choice(["shared = @value;", "set(@value);", "cell.set(@value);"])
    if scene.chance(0.4):
        value, change = scene.late("(tick + 2)", intruder), assignment
    else:
        value, change = intruder, scene.surprise(assignment, "`true|i == 2`")
    return scene.program(
        state="""
            var shared = `1|1|0.5|2147483600`;
            fun set(value) { shared = value; }
            class Cell {}
            fun makeCell(held) {
              fun get() { return held; }
              fun put(value) { held = value; }
              var made = Cell();
              made.get = get;
              made.set = put;
              return made;
            }
            var cell = makeCell(3);
            var other = `cell|makeCell(4)`;""",
        code="""
            fun run() {
              var sum = 0;
              var local = 1;
              fun copy() { local = shared; }
              for (var i = 0; i < `3|6`; i = i + 1) {
                sum = sum + weigh(`shared|cell.get()`);
                `shared = weigh(shared) + 1;|other.set(i);||`
                @change
                `copy();|`
                sum = ((sum + weigh(shared)) + weigh(cell.get())) + weigh(local);
              }
              return sum;
            }""",
        turn="print run();\nprint shared;\nprint other.get();",
        value=value, change=change,
    )
