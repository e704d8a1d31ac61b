"""Loops whose checks may be hoisted, though they run no turns, leave early or fail in the end."""
from generator.scene import Scene

UPWARDS = "var i = from; `i < n|i <= n - 1|n > i`; i = i + @step"
DOWNWARDS = "var i = n - 1; `i >= from|i > from - 1`; i = i - @step"


def write(scene: Scene) -> str:
    turns, k = scene.randint(3, 12), scene.randint(1, 3)
    # Each index, with the length that it needs for i from 0 up to `turns`.
    index, size = scene.choice([
        ("i", turns), ("i", turns), (f"i + {k}", turns + k), ("i + k", turns + k),
        (f"i * {k}", (turns - 1) * k + 1), ("(i * k) + 1", (turns - 1) * k + 2),
        (f"{turns - 1} - i", turns), (f"({turns} - i) - 1", turns), ("k", k + 1),
        ("floor(i / 2)", (turns + 1) // 2), ("i % 3", 3),
    ])
    place = scene.choice(["a[@index]", "a[@index]", "rows[i % 2][@index]", "holder.items[@index]"])
    arguments = {"a": "items", "from": "0", "n": str(turns), "k": str(k)}
    guard = limit = ""

    def change(name: str, value: str) -> None:
        arguments[name] = scene.late(arguments[name], value)

    if scene.chance(0.4):
        is_far = scene.chance(0.25)
        change(*scene.choice([("n", "`4294967297|1 / 0`"), ("from", "-4294967296")] if is_far else [
            ("n", f"{turns + 1}"), ("n", f"`{turns + 1}|{turns + 9}|nil`"),
            ("from", "`-1|0.5|-0`"), ("k", f"`{k + 1}|-1|0.5|4294967296|0 / 0`"),
            ("a", '`[1, 2]|[]|nil|"some text to index"|Map()`'),
        ]))
        # A loop that stays in range, or never indexes, needs another way to end.
        limit = "if ((laps = laps + 1) > 40) break;" if is_far else ""
    elif scene.chance(0.4):
        arguments["n"] = f"(tick < @late ? {turns} : `0|-1|0 / 0`)"
        arguments["a"] = "(tick < @late ? items : `nil|[]|3`)"
        arguments["k"] = f"(tick < @late ? {k} : `nil|1000`)"
    else:
        change("n", f"`{turns + 1}|1000|4294967296|1 / 0`")
        leave = "`break|return sum`;"
        guard = scene.choice([
            f"if (`i == {turns} or i > {turns} + 40|i >= {turns}`) {leave}",
            f"if ((@index) < 0 or (@index) >= {size} or i > 40) {leave}",
        ])
    counts_down = not guard and scene.chance(0.3)
    return scene.program(
        state="""
            var items = [@items];
            var rows = [items, `items|[@items]`];
            class Holder {}
            var holder = Holder();
            holder.items = items;""",
        code="""
            fun walk(a, from, n, k) {
              var sum = 0;
              var laps = 0;
              for (@header) {
                @guard
                @limit
                @work
              }
              return sum;
            }""",
        turn="print walk(@arguments);\nprint items;",
        after="print rows;",
        header=DOWNWARDS if counts_down else UPWARDS,
        step=scene.choice([1, 1, 1, 2, 3]),
        work=scene.some([
            "sum = sum + @place;",
            "sum = (sum * 2) - @place;",
            "@place = i + tick;\nsum = sum + 1;",
            "@place = (@place + sum + 1) % 101;",
            "if (i == 2) sum = sum + len(a) + a[0];",
            "if (tick < 0) sum = a[1000];",
            # An error ends the program, so only output can show the stores before it.
            "@place = i;\nwrite(items);",
        ], 3),
        items=", ".join(str(n * n) for n in range(size)),
        arguments=", ".join(arguments.values()),
        index=index, place=place, guard=guard, limit=limit, late=scene.late_tick(),
    )
