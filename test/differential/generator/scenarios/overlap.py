"""Loops fit for vector instructions, whose source and destination come to be the same list."""
from generator.scene import ODD_NUMBERS, Scene

KERNELS = [
    "to[i + d] = from[i + s];",
    "to[i + d] = (from[i + s] * `2|0.5|-1`) + `1|i|to[i + d]`;",
    "to[i + `0|1|2|4`] = from[i] `+|-|*` from[i + `1|3`];",
    "to[i] = `min|max`(from[i + s], to[i + d]);",
    "to[n - i] = from[i];",
    "to[i] = from[s] + 1;",
    "to[i + d] = `tick|0|-0|i`;",
    "var kept = to[i + d];\nto[i + d] = from[i + s];\nfrom[i + s] = kept;",
    "sum = sum + (from[i] * `to[i + d]|0.1|1`);",
    "sum = `min|max`(sum, from[i]);",
    "if (from[i] > to[i]) sum = sum + 1;",
]


def write(scene: Scene) -> str:
    turns = scene.choice([4, 7, 8, 9, 16, 17, 33, 40])
    return scene.program(
        state="""
            var first = [];
            var second = [];
            for (var i = 0; i < @size; i = i + 1) {
              first.append(i);
              second.append(`i * i|i / 10|3 - i|9007199254740980 + i`);
            }""",
        code="""
            fun kernel(to, from, d, s, n) {
              var sum = 0;
              for (`var i = 0; i < n; i = i + 1|var i = n - 1; i >= 0; i = i - 1`) {
                @kernel
              }
              return sum;
            }""",
        turn="""
            first[tick % @size] = `tick|tick|@oddNumber`;
            print kernel(first, @source, `0|1|2|tick % 5`, `0|0|1|4`, @turns - `0|(tick % 4)`);
            if ((tick % @every) == 0) print first;""",
        after="print [first, second];",
        kernel=scene.some(KERNELS, 2),
        source=lambda: "first" if scene.chance(0.3) else scene.late("second", "first"),
        oddNumber=lambda: scene.late("tick", scene.choice(ODD_NUMBERS)),
        size=turns + 5, turns=turns, every=1 + scene.ticks // 100,
    )
