"""A field that has held one kind of value in every object, and gets another by any route."""
from generator.scene import Scene

ROUTES = [
    "`first|alias|first.next`.f = @value;",
    "first.set(@value);",
    "setter(@value);",
    "store(`first|second`, @value);",
    "second = Node(@value);\nfirst.next = second;",
    "var fresh = Bare();\nfresh.f = @value;\nfirst.next = fresh;",
    "var fresh = Bare();\nfresh.other = 1;\nstore(fresh, @value);\nsecond = fresh;",
    "first.added = @value;\nfirst.f = first.added;",
]


def write(scene: Scene) -> str:
    intruder = scene.intruder()
    # What the field usually holds, what it gets later, and how to make a number of either.
    kinds = [
        ("(tick + 1)", intruder, "weigh(o.f)"),
        ("(tick + 1)", intruder, "weigh(o.f)"),
        ("(tick + 0.5)", intruder, "weigh(o.f)"),
        ("Cell(tick)", "`Wide(tick)|Wide(0.5)`" if not scene.fails else intruder, "o.f.item"),
        ("Cell(tick)", "`nil|false`", "(o.f and o.f.item or -1)"),
    ]
    if not scene.book:
        kinds.append(("[tick]", intruder if scene.fails else '`"text"|[0.5, nil]`', "len(o.f)"))
    usual, odd, read = scene.choice(kinds)
    change = scene.choice(ROUTES)
    if scene.chance(0.5):
        value = scene.late(usual, odd)
    else:
        value, change = odd, scene.surprise(change)
    is_inside = scene.chance(0.5)
    shapes = range(scene.choice([0, 0, 2, 9]))
    return scene.program(
        state="""
            class Bare {}
            class Cell { init(item) { this.item = item; } }
            class Wide { init(item) { this.pad = nil; this.item = item; } }
            class Node {
              init(f) {
                @padding
                this.f = f;
              }
              set(f) { this.f = f; }
            }
            fun store(o, f) { o.f = f; }
            fun read(o) { return @read; }
            fun meet(o) { store(o, @usual); read(o); }
            @shapes
            var first = Node(@usual);
            var second = Node(@usual);
            var alias = first;
            var setter = first.set;
            first.next = `first|second`;""",
        code="""
            fun total(o) {
              var sum = 0;
              for (var i = 0; i < 4; i = i + 1) {
                sum = sum + @read;
                @inside
                sum = (sum + `read(o)|@read`) + read(`o.next|second`);
              }
              return sum;
            }""",
        turn="@outside\nprint total(first);\nprint first.f;\nprint second.f;",
        inside=f"if (i == `0|2`) {{\n{change}\n}}" if is_inside else "",
        outside="" if is_inside else change,
        padding=" ".join(f"this.pad{n} = {n};" for n in range(scene.choice([0, 0, 1, 14, 15, 17]))),
        shapes="\n".join(f"{{ var o = Bare(); o.shape{n} = 0; meet(o); }}" for n in shapes),
        usual=usual, value=value, read=read,
    )
