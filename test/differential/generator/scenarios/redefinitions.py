"""Natives, functions, classes and constants that are declared again or assigned, even mid-run."""
from generator.scene import Scene

# A use of each global, and other definitions that the use still works with.
GLOBALS = {
    "floor(tick / 3)": ["fun floor(x) { return x + 100; }", "var floor = ceil;"],
    "abs(5 - tick)": ["fun abs(x) { return -x; }", "var abs = sqrt;"],
    "sqrt(tick)": ["fun sqrt(x) { return calls = calls + 1; }", "var sqrt = str;"],
    "min(tick, 9)": ["var min = max;", "var min = pow;"],
    "len([tick, 1])": ["fun len(x) { return x[0]; }", "var len = type;"],
    "str(tick)": ['fun str(x) { return "replaced"; }', "var str = Thing;"],
    "Map()": ["class Map {}", "fun Map() { return [tick]; }"],
    "twice(tick)": ["fun twice(x) { return x * 3; }", "var twice = abs;"],
    "Thing(tick).get()": ["class Thing { init(x) {} get() { return -1; } }"],
    "limit + limit": ["var limit = 0.5;", 'var limit = "text";', "var limit = limit + 1;"],
}


def write(scene: Scene) -> str:
    uses = scene.sample(list(GLOBALS), scene.randint(1, 3))
    definitions = [scene.choice(GLOBALS[use]) for use in uses]
    name = definitions[0].split()[1].partition("(")[0]
    if scene.fails:
        definitions.append(f"var {name}`| = 1| = ord`;")
    assignment = ""
    if scene.chance(0.5):
        assignment = scene.surprise(f"{name} = replacement;")
    return scene.program(
        state="""
            var calls = 0;
            var limit = 10;
            fun twice(x) { return x * 2; }
            class Thing { init(x) { this.x = x; } get() { return this.x; } }
            @replacement""",
        code="""
            @early
            fun use() {
              for (var i = 0; i < 2; i = i + 1) {
                @assignment
                print [@uses];
              }
            }""",
        turn="use();",
        after="\n".join(
            f"{each}\nfor (var i = 0; i < `1|60`; i = i + 1) use();" for each in definitions
        ) + "\nprint calls;",
        at_top_level=True,
        replacement=definitions[0].replace(name, "replacement", 1),
        early=scene.choice(definitions) if scene.chance(0.15) else "",
        assignment=assignment, uses=", ".join(uses),
    )
