"""A list that grows, shrinks or is replaced while a loop is walking over it."""
from generator.scene import Scene

NAMES = ["items", "items", "alias", "holder.items", "rows[0]"]
CHANGES = [
    "if (len(@list) < 60) @list.append(tick);",
    "while (len(@list) < `9|17|70`) @list.append(len(@list));",
    "if (len(@list) < 60) @list.insert(0, -1);",
    "if (len(@list) > 1) @list.`pop()|remove(0)`;",
    "while (len(@list) > `1|2`) @list.pop();",
    "`items|holder.items|rows[0]` = `[7]|[7, 8, 9]|[1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 0.5]`;",
    "@list[len(@list) - 1] = tick * 100;",
    "`alias|holder.items|rows[0]` = items;",
]


def write(scene: Scene) -> str:
    change, when = scene.choice(CHANGES), f"i == {scene.randrange(3)}"
    is_routine = scene.chance(0.3)
    return scene.program(
        state="""
            var items = [@items];
            var alias = `items|items|[@items]`;
            var rows = [items];
            class Holder {}
            var holder = Holder();
            holder.items = items;""",
        code="""
            fun walk(a) {
              var sum = 0;
              var n = len(@walked);
              for (var i = 0; i < `len(@walked)|len(@walked)|n`; i = i + 1) {
                `sum = sum + @walked[0];|`
                @change
                @guard
                sum = (sum + @walked[i]) + len(@other);
                `@walked[i] = sum % 97;|`
              }
              return sum;
            }""",
        turn="""
            print walk(items);
            print [items, alias];
            `while (len(items) < 5) items.append(3);|`""",
        after="print [rows, holder.items];",
        items=", ".join(map(str, range(scene.randint(3, 9)))),
        list=scene.choice(NAMES),
        other=NAMES,
        walked=scene.choice(["a", "a", "items", "holder.items", "rows[0]"]),
        change=f"if ({when}) {{\n{change}\n}}" if is_routine else scene.surprise(change, when),
        guard="" if scene.fails else "if (i >= len(@walked)) break;",
    )
