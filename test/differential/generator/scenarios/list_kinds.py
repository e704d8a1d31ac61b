"""A list that has held only numbers, or only whole ones, and gets something else by any route."""
from generator.scene import Scene

ROUTES = [
    "@list[`0|1|len(items) - 1`] = @value;",
    "@list[tick % len(items)] = @value;",
    "@list.append(@value);\nitems.remove(0);",
    "@list.insert(`0|1|len(items)`, @value);\nitems.pop();",
    "push(@value);\nalias.remove(0);",
    "store(@list, 1, @value);",
    "items = [1, @value, 3];",
    "spare[0] = @value;\n@list[1] = spare[0];",
]
SOURCES = ["[1, 2, 3]", "[0, 1, 2, 3, 4, 5, 6, 7, 8]", "[0.5, 1.5, 2]", "[tick, -1]"]


def write(scene: Scene) -> str:
    intruder = scene.intruder()
    change = scene.choice(ROUTES)
    if scene.chance(0.5):
        value = scene.late("(tick + 1)", intruder)
    else:
        value, change = intruder, scene.surprise(change)
    is_inside = scene.chance(0.5)
    return scene.program(
        state="""
            var items = @source;
            `items.append(4);|items.pop(); items.append(4);|`
            var alias = items;
            var rows = [items];
            var spare = [0];
            var push = items.append;
            fun store(into, at, value) { into[at] = value; }
            `store(Map(), 0, nil); store(["text"], 0, nil);|`""",
        code="""
            fun total(a) {
              var sum = 0;
              for (var i = 0; i < len(a); i = i + 1) {
                @inside
                sum = sum + weigh(a[i]);
              }
              return sum;
            }""",
        turn="""
            var before = items[1];
            @outside
            print [before, items[1], total(`items|alias|rows[0]`)];
            `print items[0] == alias[1];|print 1 / weigh(items[1]);|print items;`""",
        after="print [items, alias, spare];",
        inside=f"if (i == `0|1`) {{\n{change}\n}}" if is_inside else "",
        outside="" if is_inside else change,
        list=scene.choice(["items", "items", "rows[0]", "alias"]),
        source=SOURCES, value=value,
    )
