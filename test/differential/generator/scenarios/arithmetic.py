"""Operations on whole numbers whose operands or results stop being whole, small or non-zero."""
from generator.scene import ODD_NUMBERS, Scene

CONSTANTS = ["0", "1", "(-1)", "2", "(-2)", "3", "(-3)", "4", "(-4)", "7", "8", "256", "1000003"]
LARGE = ["65536", "1103515245", "2147483647", "4294967296", "(-4294967296)", "9007199254740991"]
# With the square roots of 2^31, 2^53 and 2^63, where a product crosses them.
BOUNDARIES = [2**31, 2**32, 2**52, 2**53, 2**63, 46341, 94906266, 3037000500]
OPERATIONS = [
    "(A + B)", "(A - B)", "(A * B)", "(A * B)", "(A * A)", "(-A)", "(A % B)", "(A % B)",
    "floor(A / B)", "floor(A / B)", "ceil(A / B)", "(A / B)", "floor(A)", "ceil(A)", "abs(A)",
    "min(A, B)", "max(A, B)", "(A - (floor(A / B) * B))", "(((A % B) + B) % B)",
    "((A `<|<=|>|>=|==|!=` B) ? A : B)", "max(0, SIZE)", "(SIZE > 0 ? A : B)",
]
# LLVM knows each of these for an absolute value.
SIZES = [
    size.replace("X", "(A * 0.75)")
    for size in ("abs(X)", "(X > 0 ? X : 0 - X)", "(X <= 0 ? 0 - X : X)")
]
DIVISIONS = [
    "print a / b;", "print 1 / (a / b);", "print ((a / b) * 3) + 1;", "print 1 / (a % b);",
    "print [floor(a / b), a % b];", "print 1 / floor(a / b);", "print (a / `2|4|-4`) - b;",
]
# The operands stay exact, so only a check of the sum can tell that it has been rounded.
SUMS = """
    var x = a % 9007199254740991;
    var y = b % 9007199254740991;
    print (x + y) % `10|7|1000`;
    print ((a + b) `|+ 2|- 4`) % `10|7|1000`;"""


def write(scene: Scene) -> str:
    def expression(depth: int) -> str:
        if depth == 0:
            constants = scene.choices([CONSTANTS, LARGE, ["0.5", "(-0.5)"]], [15, 4, 1])[0]
            return scene.choice(["a", "a", "b", "b", "c", scene.choice(constants)])
        left = expression(depth - 1)
        right = scene.choice(CONSTANTS) if scene.chance(0.3) else expression(scene.randrange(depth))
        operation = scene.choice(OPERATIONS).replace("SIZE", scene.choice(SIZES))
        return operation.replace("A", left).replace("B", right)

    uses = [
        "print @e;", "print @e;", "print 1 / @e;", "c = @e;\nprint c;", "print [@e, @e];",
        "print @e `<|<=|>|>=|==|!=` `@e|@e|0|0.5|(-0)|(@e + 0.5)|9007199254740992`;",
    ]
    body = "\n".join(["var c = `3|a|b - 1`;", *scene.choices(uses, k=scene.randint(2, 6))])
    operands = "@operand", "@operand"
    if scene.chance(0.2):
        body, operands = f"{body}\n{scene.some(DIVISIONS, 3)}", _exact_quotient(scene)
    elif scene.chance(0.3):
        large = scene.late("(5000000000 + tick)", "`9007199254740990|9007199254740000`")
        body, operands = f"{SUMS}\n{body}", (large, "(6000000001 + (tick * 2))")
    code, turn = scene.choice([
        ("fun work(a, b) {\n@body\nreturn @e;\n}", "print work(@a, @b);"),
        ("", "var a = @a;\nvar b = @b;\n@body"),
    ])
    return scene.program(
        "", code, turn,
        body=body, a=operands[0], b=operands[1],
        e=lambda: expression(scene.choice([1, 1, 2, 3])),
        operand=lambda: _operand(scene),
    )


def _exact_quotient(scene: Scene) -> tuple[str, str]:
    """A dividend, and a divisor that goes into it exactly until one of them changes."""
    dividend, divisor = "((tick + 1) * `12|12|-12|12884901888`)", "`2|3|-4|((tick % 4) + 1)`"
    if scene.chance(0.5):
        odd = "`((tick * 12) + 1)|(-1 - (tick * 12))|0|(-0)|(-2147483648)|9007199254740991`"
        return scene.late(dividend, odd), divisor
    return dividend, scene.late(divisor, "`0|(-0)|(-1)|7|(-7)|0.5|(1 / 0)|9007199254740992`")


def _operand(scene: Scene) -> str:
    late = scene.late_tick()
    match scene.randrange(7):
        case 0 | 1:
            return f"`(tick - {late})|({late} - tick)|((tick - {late}) * 4)`"
        case 2 | 3:
            return f"`|-`({scene.choice(BOUNDARIES)} + ((tick - {late}) * `1|1|3|1024`))"
        case 4:
            return "`((tick % 5) + 1)|((tick % 7) - 3)|(-1 - tick)|((tick + 1) * 2)`"
    return scene.late("(tick + 1)", scene.choice(ODD_NUMBERS + CONSTANTS[:5] + ["(-0.5)"]))
