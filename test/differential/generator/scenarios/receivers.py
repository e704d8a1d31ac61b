"""One name is a method of strings, lists, maps, instances and classes, and a site meets several."""
from generator.scene import Scene

RECEIVERS = [
    ['"abc"', "'n${tick % 3}'", "'a longer string, abc ${tick}'", '(text + "abc")'],
    ['["a", "b", "c"]', "[tick, 1, 2]"],
    ['({"a": tick})'],
    ["Shape()", "Square()", "masked"],
    ["Shape", "Square", "Cube", "local()", "Empty"],
    ["Shape", "Square", "Cube"],
]
# A method, and its arguments.
CALLS = [
    ("slice", "tick % 2, 2"), ("indexOf", '"b"'), ("contains", '"a"'), ("get", '"a", 0'),
    ("upper", ""), ("make", ""),
]
USES = [
    "return r.@name(@arguments);",
    "return r.@name(@arguments);",
    "var bound = r.@name;\nreturn bound(@arguments);",
    "var all = [];\nfor (var i = 0; i < 3; i += 1) all.append(r.@name(@arguments));\nreturn all;",
    "return [r.@name(@arguments), r == Shape, type(r)];",
    'return type(r) == "string" ? r.@name(@arguments) : [r.@name(@arguments)];',
]
STATE = """
    class Shape {
      slice(a, b) { return a + b; }
      indexOf(v) { return "an instance's"; }
      contains(v) { return this; }
      get(k, d) { return d; }
      make() { return Shape.upper(); }
      @static slice(a, b) { return a - b; }
      @static indexOf(v) { return this; }
      @static contains(v) { return this.indexOf(v); }
      @static get(k, d) { return fun () { return this; }(); }
      @static upper() { return tick; }
      @static make() { return this(); }
    }
    class Square < Shape {
      upper() { return 0.5; }
      slice(a, b) { return super.slice(b, 1); }
      @static slice(a, b) { return super.slice(a, b) * 0.5; }
      @static indexOf(v) { var inherited = super.indexOf; return [inherited(v)]; }
    }
    class Cube < Square { @static upper() { return 'cube ${super.upper()}'; } }
    class Empty {}
    fun local() {
      var n = tick;
      var Parent = `Shape|[Shape, Cube][tick % 2]`;
      class Local < Parent {
        @static slice(a, b) { return n; }
        @static upper() { return [n, super.upper()]; }
      }
      return Local;
    }
    var masked = Shape();
    masked.@name = `Square|Cube`.@name;
    var text = "a string that is on the heap";"""


def write(scene: Scene) -> str:
    def receiver() -> str:
        family = scene.choice(RECEIVERS)
        usual = scene.choice(family)
        if scene.chance(0.25):
            mixed = [scene.choice(scene.choice(RECEIVERS)) for _ in range(scene.randint(1, 5))]
            return f"[{usual}, {', '.join(mixed)}][tick % {len(mixed) + 1}]"
        odd = scene.choice(scene.choice([family, family, *RECEIVERS, ["nil", "1", "local"]]))
        return scene.late(usual, odd)

    name, arguments = scene.choice(CALLS + CALLS[:3] * 2)
    show = "print `use(@receiver)|use(@receiver)|@receiver.@name(@arguments)`;"
    return scene.program(
        state=STATE,
        code="fun use(r) {\n@use\n}",
        turn="@show\n`@show|`\n`@swap|`",
        show=scene.guarded(show),
        swap=lambda: scene.surprise("`Shape = Cube|Square = Shape|Cube = Empty|masked = Shape`;"),
        name=name, arguments=arguments, use=USES, receiver=receiver, static="`static|class`",
    )
