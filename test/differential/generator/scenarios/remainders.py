"""`%` of dividends around and beyond 2^53 and 2^63, where a double no longer holds every whole."""
from generator.scene import Scene

POWERS = [31, 32, 52, 53, 54, 62, 63, 64, 65, 100, 1000]


def _large(scene: Scene) -> str:
    power = scene.choice(POWERS)
    near = 2 ** power + scene.randint(-2, 2) * 2 ** max(power - 53, 0)
    number = scene.choice([near, scene.randrange(2 ** (power - 1), 2 ** power)])
    return f"(-{number})" if scene.chance(0.25) else str(number)


def write(scene: Scene) -> str:
    divisors = ["1", "2", "7", "(-7)", "1000000007", "2147483647", "4294967296", _large(scene)]
    return scene.program(
        state="var seed = `1|12345`;\nvar divisor = @divisor;",
        code="fun rest(a, b) { return a % b; }",
        turn="""
            seed = (seed * `1103515245|6364136223846793005|48271` + 12345) % @modulus;
            print seed;
            print (@large `+|-|*` tick) % `@divisor|divisor`;
            print rest(`seed * @large|@large`, divisor);
            print 1 / (@late % @divisor);
            @change""",
        modulus=["2147483648", "2147483647", "9007199254740881", "18446744073709551616"],
        late=scene.late("tick", "@large"),
        change=scene.surprise("divisor = `0|0.5|2.5|(1 / 0)|@large|@divisor`;"),
        large=lambda: _large(scene), divisor=divisors,
    )
