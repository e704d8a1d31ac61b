"""Up to 240 locals, parameters, captures or globals, all live round a loop, and one changes kind.

They outnumber the registers, and what an optimiser will unbox, track or save at its exits.
"""
from generator.scene import Scene

# `@loop` uses every variable.
PLACES = [
    "fun work(n) {\n@declarations\n@loop\n}",
    "fun work(n) {\n@declarations\nfun inner() {\n@loop\n}\nreturn inner();\n}",
    "fun work(n) {\n@declarations\ntry {\n@loop\n} catch (e) {\nreturn [e.line, @all];\n}\n}",
    "@globals\nfun work(n) {\n@loop\n}",
    """
    fun inner(n, depth, @all) {
      if (depth > 0) return inner(n, depth - 1, @rotated);
      @loop
    }
    fun work(n) { return inner(n, 2, @arguments); }""",
]
STEPS = [
    "$ = (weigh($) + i) % 1009;", "$ = (weigh($) + weigh(@v)) % 4093;", "$ = weigh(@v) / 2;",
    "$ = [weigh($)][0];", "if (i == 1) $ = @v;",
]


def write(scene: Scene) -> str:
    names = [f"v{n}" for n in range(scene.choice([5, 9, 17, 40, 40, 120, 240]))]
    intruder = scene.intruder()
    steps = [scene.choice(STEPS).replace("$", name) for name in names[:120]]
    if scene.chance(0.5):
        # No exit can serve guards on both sides of a visible write, so this multiplies the exits.
        steps = [f"{step}\nwrites[0] += 1;" for step in steps]
    steps.insert(scene.randrange(len(steps)), f"@v = {scene.late('i', intruder)};")
    body = "\n".join(steps)
    return scene.program(
        state="var writes = [0];",
        code=scene.choice(PLACES),
        turn="print work(tick);\nprint writes;",
        at_top_level=True,
        loop=f"for (var i = 0; i < `3|8`; i += 1) {{\n{body}\n}}\nreturn [@all];",
        declarations="\n".join(f"var {name} = n + {at};" for at, name in enumerate(names)),
        globals="\n".join(f"var {name} = {at};" for at, name in enumerate(names)),
        arguments=", ".join(f"n `+|-|/` {at + 1}" for at in range(len(names))),
        all=", ".join(names), rotated=", ".join([*names[1:], names[0]]), v=names,
    )
