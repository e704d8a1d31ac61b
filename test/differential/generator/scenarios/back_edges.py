"""Loops that go round by several ways, each leaving other values in the places that they carry."""
from generator.scene import Scene

# With so few values, two ways round often agree on one by chance, or restore the first.
VALUES = ["0", "0", "0", "5", "i", "0.5"]
PLACES = ["first", "first", "first", "second", "local", "captured", "box.x", "fresh.x", "items[0]"]
CALLS = ["try { len(seen); } catch (e) {}"] * 2 + ["touch();", "items.append(items.pop());"]


def _branch(body: str) -> str:
    leave = "`continue;|continue;|continue;|break;|`"
    return f"if (i % `2|3|4` == `0|1`) {{\n`@call|@call|`\n{body}\n`@resets|`\n{leave}\n}}"


def _statements(scene: Scene, depth: int) -> str:
    def one() -> str:
        roll = scene.random()
        if roll < 0.45:
            return "@place = `@value|@value|@value|@place`;"
        if roll < 0.6:
            return "seen.append(@place);"
        if roll < 0.7 or depth == 0:
            return "@call"
        body = _statements(scene, depth - 1)
        if roll < 0.75:
            return f"for (var j = 0; j < 2; j += 1) {{\n{body}\n}}"
        return _branch(body)

    return "\n".join(one() for _ in range(scene.randint(1, 4)))


def write(scene: Scene) -> str:
    places = scene.sample(PLACES, scene.randint(1, 3))
    return scene.program(
        state="""
            var first = 0;
            var second = 0;
            class Box { init() { this.x = 0; } }
            var box = Box();
            var items = [0, 1];""",
        code="""
            fun run(seen, turns) {
              var local = 0;
              var captured = 0;
              var fresh = Box();
              fun touch() { `captured = 5;|second = captured;|box = Box();|` }
              var i = 0;
              @resets
              while (i < turns) {
                i += 1;
                seen.append(@all);
                @branch
                @body
                @place = @value;
              }
              return [seen, @all];
            }""",
        turn="print run([], @turns);",
        at_top_level=scene.chance(0.8),
        resets="\n".join(f"{place} = 0;" for place in places),
        all=" + ".join(places), turns=scene.late("6", "6.5"),
        body=_statements(scene, depth=scene.choice([0, 1, 2])),
        branch=_branch("`@place = @value;|`"), place=places, value=VALUES, call=CALLS,
    )
