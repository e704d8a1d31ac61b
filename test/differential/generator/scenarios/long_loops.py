"""Counted loops of several hundred turns, upset only after they have had their fullest compilation.

Without a call in it such a loop may be unrolled and vectorised, so most upsets are made beforehand:
the loop meets them in its data, at a late turn.
"""
from generator.scene import ODD_NUMBERS, Scene

# Each keeps i from `from` up to, but not including, `n`.
HEADERS = [
    "var i = from; `i < n|i <= n - 1|n > i`; i = i + @step",
    "var i = 0; i < n; i = i + @step",
    "var i = n - 1; `i >= from|i > from - 1`; i = i - @step",
]
INDICES = ["i", "i", "i", "i + 1", "i + `2|3|4`", "i + k", "i * 2", "(i * 2) + 1", "n - i", "k"]
KERNELS = [
    "a[@index] = b[@index];",
    "a[@index] = (b[@index] * `2|0.5|-1|k|box.scale`) + `1|i|a[i]`;",
    "a[i] = b[@index] `+|-` b[@index];",
    "a[@index] = `tick|-0|i|i * i|k - i`;",
    "a[@index] = (a[@index] + b[@index] + i) % `1009|256|k`;",
    "a[i] = `min|max`(b[@index], `a[i]|i|0`);",
    "a[i] = floor((b[@index] - `0|i`) / `2|-3|k`);",
    "var kept = a[i];\na[i] = b[n - i];\nb[n - i] = kept;",
    "sum = sum + `b[@index]|(a[@index] * b[@index])|(b[@index] * 0.1)|abs(a[i] - b[i])`;",
    "sum = (sum + (i * `i|k|65537`)) - b[i];",
    "sum = ((sum * `31|48271`) + b[@index]) % `1000003|2147483647|4294967296`;",
    "sum = `min|max`(sum, b[@index]);",
    "if (b[@index] `<|>=|==` `a[i]|i|0`) sum = sum + 1;",
    "box.total = `box|other`.total + `b[@index]|i|other.scale`;",
    "other.scale = i % 5;\nsum = sum + box.scale;",
    "if (b[i] != b[i]) `break|continue|return i`;",
]
HARMLESS = [
    "`first|second`[@lateTurn] = @odd;",
    "`first|second`[@lateTurn] = @odd;",
    "second = first;",
    "other = box;",
    "`first|second` = filled(@size + 9);",
    "while (len(first) < 2 * @size) first.append(0.5);",
    "`box.scale|box.total` = @odd;",
    "count = `0|-1|1|3|0 / 0|@lateTurn`;",
    "start = `1|-0|@lateTurn|@size`;",
    "offset = `0|-0|4`;",
    "seed = `2147483647|4294967296|9007199254740992|-9007199254740992` - `0|@lateTurn|100000`;",
    "seed = @odd;",
]
FATAL = [
    "while (len(first) > @lateTurn) first.pop();",
    "while (len(second) > @lateTurn) second.pop();",
    "`first|second` = filled(@lateTurn);",
    '`first|second`[@lateTurn] = `nil|"text"|first`;',
    "count = @size + `1|2`;",
    "`start|offset` = `-1|0.5`;",
    "`box.scale|offset|seed` = nil;",
]


def write(scene: Scene) -> str:
    turns = scene.choice([255, 256, 257, scene.randint(200, 700), scene.randint(200, 700)])
    changes = scene.sample(HARMLESS, scene.randint(1, 2))
    if scene.fails:
        changes[-1] = scene.choice(FATAL)
    inside = ""
    if scene.chance(0.25):
        inside = scene.surprise(changes.pop(), "i >= @lateTurn")
    return scene.program(
        state="""
            fun filled(n) {
              var made = [];
              for (var i = 0; i < n; i = i + 1) made.append(`i|i|(i * 7) % 23|i / 4|100 - i`);
              return made;
            }
            fun digest(list) {
              var sum = 0;
              for (var i = 0; i < len(list); i = i + 1) {
                if (abs(list[i]) < 1000000000) sum = (sum * 0.99) + list[i];
              }
              return sum;
            }
            class Box { init() { this.scale = 3; this.total = 0; } }
            var box = Box();
            var other = `Box()|Box()|box`;
            var first = filled(@size);
            var second = `filled(@size)|filled(@size)|first`;
            var start = 0;
            var count = @turns;
            var offset = `1|2|3`;
            var seed = 0;""",
        code="""
            fun kernel(a, b, from, n, k, sum) {
              for (@header) {
                @inside
                @kernels
              }
              return sum;
            }""",
        turn="""
            @outside
            var got = kernel(first, second, start, count - `0|0|(tick % 4)`, offset, seed);
            print [got, 1 / got, box.total, first[tick], `first[1]|digest(first)`];""",
        after="print first;\nprint second;",
        header=HEADERS, step=scene.choice([1, 1, 1, 2, 3]), index=INDICES,
        kernels=scene.some(KERNELS, 3), inside=inside,
        outside="\n".join(map(scene.surprise, changes)),
        lateTurn=lambda: str(scene.randrange(turns // 2, turns - 4)),
        odd=ODD_NUMBERS, turns=turns, size=2 * turns + 2,
    )
