"""A function of more than 3,000 steps, with hot loops and values that live from end to end."""
from generator.scene import Scene

# Each is at least four steps.
STATEMENTS = [
    "@v = ((@v * 3) + @v - 1) % 1009;",
    "@v = ((@v - @v) + (@v * 2)) % 4093;",
    "if (@v > @v + 1) @v = (@v + 7) % 101;",
    "items[`0|1|2`] = (items[`0|1|2`] + @v) % 97;",
    "holder.total = (holder.total + @v) % 8191;",
]
LOOP = "for (var i = 0; i < `3|40|300`; i = i + 1) {{\n{}\n}}"


def write(scene: Scene) -> str:
    names = [f"v{n}" for n in range(scene.choice([3, 8, 30]))]
    statements = scene.choices(STATEMENTS, k=scene.randint(800, 900))
    upsets = [
        f"if (tick == {scene.late_tick()} and i == 2) `@v = 0.5;|@v = -0;|break;|return @v;`",
        scene.surprise("`items[1]|holder.total` = 0.25;", "i == 2"),
    ]
    loops = [
        LOOP.format(scene.some(["@v = (@v + i) % 89;", *STATEMENTS, *upsets], 4))
        for _ in range(scene.choice([0, 1, 2, 4]))
    ]
    extras = [
        *loops,
        f"@v = weigh({scene.late('tick', scene.intruder())});",
        scene.surprise("items = [3, 2, 0.5];"),
        f"if (tick == {scene.late_tick()}) return @v;",
    ]
    for extra in extras:
        statements.insert(scene.randrange(len(statements)), extra)
    body = "\n".join(statements)
    return scene.program(
        state="""
            var items = [1, 2, 3];
            class Holder {}
            var holder = Holder();
            holder.total = 0;""",
        code="fun large(n) {\n@locals\n@body\nreturn [@all];\n}",
        turn="print large(tick);\nprint [items, holder.total];",
        locals="\n".join(f"var {name} = n + {at};" for at, name in enumerate(names)),
        body=scene.choice([body, f"for (var lap = 0; lap < 2; lap = lap + 1) {{\n{body}\n}}"]),
        all=", ".join(names), v=names,
    )
