"""Arithmetic on numbers whose bounds a compiler of whole programs can work out, near their edges.

Every value comes from literals and short counted loops, so that few are simply unknown.
"""
from generator.scene import Scene

SMALL = ["0", "(-0)", "1", "(-1)", "2", "3", "(-3)", "7", "(-8)", "0.5", "(-0.5)", "2.5", "255"]
LARGE = [
    "65536", "67108864", "94906267", "2147483647", "(-2147483648)", "4294967295", "4294967296",
    "4503599627370496", "9007199254740991", "9007199254740992", "(-9007199254740992)",
    "4611686018427387904", "9223372036854775808",
]
HOLDERS = ["held", "box.value", "cells[0]", 'table["k"]']


def _constant(scene: Scene) -> str:
    return scene.choice(LARGE if scene.chance(0.25) else SMALL)


def _number(scene: Scene, names: list[str], depth: int) -> str:
    if depth == 0:
        return scene.choice(names) if scene.chance(0.65) else _constant(scene)
    a, b = (_number(scene, names, scene.randrange(depth)) for _ in range(2))
    return scene.choice([
        f"({a} `+|-` {b})", f"({a} `+|-` {b})", f"({a} * {b})", f"({a} * {b})", f"({a} / {b})",
        f"({a} % {b})", f"({a} % {_constant(scene)})", f"floor({a} / {_constant(scene)})",
        f"(-{a})", f"`floor|ceil|abs|sqrt`({a})", f"`min|max`({a}, {b})",
        f"({_test(scene, names)} ? {a} : {b})",
    ])


def _test(scene: Scene, names: list[str]) -> str:
    return f"({scene.choice(names)} `<|<=|>|>=|==|!=` {_number(scene, names, 0)})"


def _statements(scene: Scene) -> str:
    names, lines = ["i", "a"], []
    for count in range(scene.randint(4, 9)):
        name, value = f"v{count}", _number(scene, names, scene.randint(1, 3))
        holder = scene.choice(HOLDERS)
        lines.append(scene.choice([
            f"var {name} = {value};",
            f"var {name} = {value};",
            f"var {name} = {_constant(scene)};\nif ({_test(scene, names)}) {name} = {value};",
            f"var {name} = {holder};\n{holder} = {value};",
            f"var {name} = carried;\ncarried = (carried `+|-|*` {value})`| % 1000| % (-7)`;",
        ]))
        names.append(name)
        lines.append(scene.choice([
            f"print {name};", f"print {name};", f"print 1 / {name};",
            f"if ({name} >= 0 and {name} < 3 and {name} == floor({name})) print @row[{name}];",
            *([f"if (tick > {scene.late_tick()}) print @row[{name} % 3];"] if scene.fails else []),
        ]))
    return "\n".join(lines)


def write(scene: Scene) -> str:
    return scene.program(
        state="""
            class Box { init(value) { this.value = value; } }
            var held = @constant;
            var box = Box(@constant);
            var cells = [@constant];
            var table = Map();
            table["k"] = @constant;""",
        code="""
            fun work(a) {
              var carried = @constant;
              for (@loop) {
                @statements
              }
              return carried;
            }""",
        turn="print work(@constant);\nprint work(`@constant|tick % 5|2 - tick % 4`);",
        loop=[
            "var i = 0; i < 3; i = i + 1", "var i = -2; i <= 1; i = i + 1",
            "var i = 2; i > -2; i = i - 1", "var i = -1; i < 1; i = i + 0.5",
            "var i = -0; i < 2; i = i + 1", "var i = 1; i < 5000000000; i = i * 65536",
            "var i = 9007199254740989; i < 9007199254740992; i = i + 1",
        ],
        statements=_statements(scene),
        constant=lambda: _constant(scene),
        row=["[10, 20, 30]", '"abc"'],
    )
