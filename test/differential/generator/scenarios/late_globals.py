"""Globals that are used before they are defined, on a path that is first taken in hot code.

An executable leaves out the check for "undefined" where the definition must have run.
"""
from generator.scene import Scene

# A definition of `later`, and uses that are right only once it has run.
GLOBALS = [
    ("var later = `1|0.5|tick`;", ["print later + n;", "later = n;", "print later += 1;"]),
    ("var later;", ["print later;", "print later = n;"]),
    ("var later = [1, 2];", ["print later[1];", "for (var v in later) print v;"]),
    ("fun later(v) { return v + 1; }", ["print later(n);", "print [n].map(later);"]),
    (
        "class later { init(v) { this.v = v; } static of(v) { return this(v); } }",
        ["print later(n).v;", "print later.of(n).v;", "class Sub < later {}\nprint Sub(n).v;"],
    ),
]
CALLS = [
    "use(@wanted, tick);", "User().run(@wanted);", "Eager(@wanted);", "kept(@wanted, tick);",
    "[@wanted].map(fun (is) { use(is, tick); });", "[use, kept][tick % 2](@wanted, 1);",
]
# What may come just before the definition.
LAST_CHANCES = ["", "", "use(true, 0);", "kept(true, 0);", "print later;"]


def write(scene: Scene) -> str:
    definition, uses = scene.choice(GLOBALS)
    call = scene.choice(CALLS)
    defined_call = call.replace("@wanted", "true")
    return scene.program(
        state="var steps = 0;",
        code="""
            fun use(is, n) {
              for (var i = 0; i < `1|3`; i += 1) {
                steps += 1;
                if (is) {
                  @uses
                }
                steps += 10;
              }
              return n;
            }
            var kept = use;
            class User { run(is) { return use(is, steps); } }
            class Eager { init(is) { this.got = use(is, 2); } }""",
        turn=f"{scene.guarded(call)}\nprint steps;",
        after=f"""
            {scene.guarded(scene.choice(LAST_CHANCES))}
            {definition}
            for (var turn = 0; turn < `1|40`; turn += 1) {defined_call}
            print steps;""",
        at_top_level=True,
        uses=scene.some(uses, 2),
        wanted=lambda: scene.late("false", "true") if scene.chance(0.8) else "false",
    )
