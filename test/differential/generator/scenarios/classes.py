"""Classes with no `init`, or with an inherited one, at a site that comes to meet another class."""
from generator.scene import Scene


def write(scene: Scene) -> str:
    classes = ["Empty", "Plain", "Child", "Heir", "factory"]
    usual = scene.choice(classes)
    changes = [
        f"make = {scene.choice(classes)};",
        "make = makeClass(tick);",
        *(["make = `Needy|nil`;", "Plain(1);", "Plain().init();"] if scene.fails else []),
    ]
    return scene.program(
        state="""
            class Empty { name() { return "empty"; } }
            class Plain < Empty {}
            class Child < Plain { name() { return "child of " + super.name(); } }
            class Parent < Empty { init() { this.x = 10; `return;|` } }
            class Heir < Parent {}
            class Needy < Empty { init(x) { this.x = x; } }
            fun factory() { return Needy(5); }
            fun makeClass(n) {
              class Made < `Plain|Heir` { name() { return n; } }
              return Made;
            }
            var make = @usual;
            var kept = make();""",
        code="",
        turn="""
            @change
            var o = `make|make|makeClass(tick)`();
            @uses
            print o.name();""",
        after="print kept;",
        change=scene.surprise(scene.choice(changes)),
        uses=scene.some([
            "o.x = tick;\nprint o.x + 1;",
            "print o == kept;",
            "print o;",
            f"if (tick > {scene.late_tick()}) kept = o;",
            f"if (tick == {scene.late_tick()}) o.name = factory;",
            "var bound = o.name;\nprint bound();",
        ], 3),
        usual=usual,
    )
