"""Loops within loops over a grid, where the outer one changes what the inner one relies on."""
from generator.scene import ODD_NUMBERS, Scene

ROWS = ["var y = 0; y < height; y = y + 1", "var y = height - 1; y >= 0; y = y - 1"]
# Each keeps x at 0 or more and under the width, so that x + 1 is in range too.
COLUMNS = [
    "var x = 0; x < width; x = x + `1|1|2|3`",
    "var x = 0; x < len(`row|grid[y]`) - 1; x = x + 1",
    "var x = width - 1; x >= 0; x = x - `1|1|2`",
    "var x = y; x < width; x = x + `1|y + 1`",
    "var x = 0; x < min(y, width); x = x + 1",
]
CELLS = ["row[x]", "grid[y][x]", "row[x + 1]", "grid[0][x]", "flat[(y * width) + x]", "flat[y]"]
WORK = [
    "sum = sum + @cell;",
    "sum = sum + (@cell * `scale|box.scale|x`);",
    "@cell = (@cell + @cell + 1) % 1009;",
    "@cell = `@cell + scale|(@cell + @cell) / 2|min(@cell, @cell) + 1|x - y`;",
    "box.total = box.total + @cell;",
    "if (@cell > `sum|tick`) `continue|break`;",
    "for (var z = 0; z < `2|x % 3`; z = z + 1) sum = sum + (@cell * flat[z]);",
]
HARMLESS = [
    "grid[`0|1`] = `grid[2]|flat|filled(width + 1)`;",
    "flat = filled(len(flat));",
    "if (len(grid[1]) < 40) grid[1].append(7);",
    "`scale|box.scale|grid[1][1]|flat[1]` = @odd;",
    "width = `0|1|2`;",
    "height = `0|1|2`;",
]
FATAL = [
    "grid[`0|height - 1`].pop();", "grid.pop();", "flat.pop();", "grid[1] = `nil|[]`;",
    "`width|height` = `width + 1|height + 1|40`;", "`scale|box.scale|grid[1][1]|flat[1]` = nil;",
]


def write(scene: Scene) -> str:
    # With many ticks, a small grid is enough to get hot.
    width = scene.choice([3, 4, 5] if scene.ticks > 1000 else [3, 5, 8, 9, 17])
    change = scene.choice(FATAL if scene.fails else HARMLESS)
    columns = scene.choice(COLUMNS)
    # A loop that follows the row's length can pass the width, which only the row is sure to bear.
    cells = ["row[x]", "row[x + 1]", "flat[y]"] if "len(" in columns else CELLS
    places = dict.fromkeys(["outside", "between", "inside"], "")
    place = scene.choice(list(places))
    when = {"outside": "true", "between": "y == `0|1|2`", "inside": "y == 1 and x == `0|1|2`"}
    places[place] = scene.surprise(change, when[place])
    return scene.program(
        state="""
            fun filled(n) {
              var made = [];
              for (var i = 0; i < n; i = i + 1) made.append(`i|(i * 7) % 5|i / 2`);
              return made;
            }
            var width = @width;
            var height = @height;
            var grid = [];
            while (len(grid) < height) grid.append(filled(width + 1));
            var flat = filled(width * height);
            var scale = 2;
            class Box {}
            var box = Box();
            box.scale = 3;
            box.total = 0;""",
        code="""
            fun sweep(`width, height|unused, unread`) {
              var sum = 0;
              for (@rows) {
                var row = grid[y];
                @between
                for (@columns) {
                  @inside
                  @work
                }
              }
              return sum;
            }""",
        turn="@outside\nprint [sweep(width, height), box.total, grid[1][1], flat[1]];",
        after="print [grid, flat];",
        outside=places["outside"], between=places["between"], inside=places["inside"],
        rows=ROWS, columns=columns, cell=cells, work=scene.some(WORK, 3),
        width=width, height=scene.randint(3, 5), odd=ODD_NUMBERS,
    )
