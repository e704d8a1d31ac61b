"""The frame of every scenario: a loop that counts `tick`, and ways to upset it once it is hot.

A scenario is written as templates. In one, `a|b|c` between backticks is one of the three, and
@name is a hole, filled from the keyword arguments of `Scene.program`. A hole that is given a
function or a list gets a new value at each use.
"""
import re
from collections.abc import Callable

from generator.dice import Dice

Hole = str | int | list[str] | Callable[[], str]

ODD_NUMBERS = [
    "0.5", "(-2.25)", "(-0)", "(0 / 0)", "(1 / 0)", "(-1 / 0)", "2147483648", "(-2147483649)",
    "4294967296", "9007199254740992", "9223372036854775808", "(-9223372036854775808)",
]
NOT_NUMBERS = ["nil", "true", "false", '"odd"', '"odd, and too long to be short"', "clock"]

# The call in `far` has met too many functions to guess at one, so what it calls is not inlined.
FAR = "\n".join([
    "class Job { init(run) { this.run = run; } }",
    "fun far(job, a, b) { return job.run(a, b); }",
    *(f"fun idle{n}(a, b) {{}} far(Job(idle{n}), 0, 0);" for n in range(5)),
])

# Most programs would end before a compiler on another thread had finished anything.
LINGER = "fun linger() {\nvar until = clock() + 0.06;\nwhile (clock() < until) {}\n}"


class Scene(Dice):
    def __init__(self, seed: int, ticks: int, book: bool, is_repl: bool, lingers: bool) -> None:
        super().__init__(seed)
        self.ticks = ticks
        self.book = book
        self.is_repl = is_repl
        self.lingers = lingers
        self.fails = self.chance(0.2)  # Whether the program may end in a run-time error.
        self._preamble = ["var tick = 0;"]
        self._helpers: list[str] = []

    def late_tick(self) -> int:
        return self.randrange(self.ticks // 2 + 1, self.ticks - 2)

    def late(self, usual: str, odd: str) -> str:
        """An expression that is `usual` until the program is hot. It may evaluate both."""
        tick = self.late_tick()
        if not self.book and self.chance(0.5):
            # No branch gives the change away, so it arrives while optimised code is running.
            return f"[{usual}, {odd}][floor(tick / {tick})]"
        is_usual = f"tick `<|!=` {tick}"
        if not self.book and self.chance(0.3):
            return f"({is_usual} ? {usual} : {odd})"
        return self._call(f"if ({is_usual}) return a;\nreturn b;", usual, odd)

    def surprise(self, change: str, when: str = "true") -> str:
        """A statement that makes a change once the program is hot, in a turn where `when` holds.

        The change may move into a function, so it can use only the variables of `state`.
        """
        is_time = f"tick `==|==|>=` {self.late_tick()}"
        if self.chance(0.25):
            return f"if ({is_time} and ({when})) {{\n{change}\n}}"
        return self._call(f"if ({is_time} and a) {{\n{change}\n}}", when, "nil") + ";"

    def intruder(self) -> str:
        """A value that is not a small whole number.

        Also defines `weigh(v)`, which makes a number of it or of any number. In a program that may
        fail, `weigh` can leave the value as it is.
        """
        if self.chance(0.5):
            value, test = self.choice(ODD_NUMBERS), ""
        else:
            objects = [] if self.book else ["[1]", "Map()"]
            self._preamble.append(f"var odd = {self.choice(NOT_NUMBERS + objects)};")
            is_odd = "v == odd" if self.book else '`v == odd|type(v) != "number"`'
            value, test = "odd", "" if self.fails else f"if ({is_odd}) return 1000;"
        self._preamble.append(f"fun weigh(v) {{\n{test}\nreturn `v|v|v + 1|v * 3|-v`;\n}}")
        return value

    def guarded(self, statements: str, handler: str = "print [e.message, e.line];") -> str:
        """The statements, in a `try` unless the program may fail. The handler is given `e`."""
        if self.fails:
            return statements
        return f"try {{\n{statements}\n}} catch (e) {{\n{handler}\n}}"

    def some(self, items: list[str], most: int) -> str:
        """From one to `most` of the statements, in any order."""
        return "\n".join(self.sample(items, self.randint(1, most)))

    def program(
        self, state: str, code: str, turn: str, after: str = "", *, at_top_level: bool = False,
        **holes: Hole,
    ) -> str:
        """Declares `state` and `code`, runs `turn` for each tick, and then runs `after`.

        What is declared may be global, local or captured. In the REPL, definitions are then entered
        again and the loop runs once more, even after an error.
        """
        state, code, turn, after = (self._fill(part, holes) for part in (state, code, turn, after))
        helpers = [self._fill(helper, holes) for helper in self._helpers]
        preamble = [self._fill(line, holes) for line in self._preamble]
        if self.chance(0.4):
            code, turn = f"{code}\nfun turn() {{\n{turn}\n}}", "turn();"
        if self.lingers:
            preamble.append(LINGER)
            turn = f"if (tick == {self.ticks // 2}) linger();\n{turn}"
        lines = [*preamble, state, *helpers, code, self._loop(turn), after]
        if self.is_repl:
            return "\n".join([*lines, "tick", *self.choice([[code], lines]), self._loop(turn)])
        whole = "\n".join(lines)
        if at_top_level or self.chance(0.5):
            return whole
        return self.choice([f"{{\n{whole}\n}}", f"fun main() {{\n{whole}\n}}\nmain();"])

    def _loop(self, turn: str) -> str:
        step, end = "tick = tick + 1", self.ticks
        loops = [
            f"for (tick = 0; tick < {end}; {step}) {{\n{turn}\n}}",
            f"tick = 0;\nwhile (tick < {end}) {{\n{turn}\n{step};\n}}",
        ]
        if not self.book:
            loops.append(f"tick = 0;\nfor (;;) {{\n{turn}\nif (({step}) >= {end}) break;\n}}")
        return self.choice(loops)

    def _call(self, body: str, a: str, b: str) -> str:
        """Calls a new function of `a` and `b`, in a way that may or may not be inlined.

        The functions are named helper0, helper1 and so on.
        """
        name = f"helper{len(self._helpers)}"
        self._helpers.append(f"fun {name}(a, b) {{\n{body}\n}}")
        if self.chance(0.4):
            return f"{name}({a}, {b})"
        if FAR not in self._preamble:
            self._preamble.append(FAR)
        self._helpers[-1] += f"\nvar {name}Job = Job({name});"
        return f"far({name}Job, {a}, {b})"

    def _fill(self, template: str, holes: dict[str, Hole]) -> str:
        def value(match: re.Match[str]) -> str:
            hole = holes[match[1]]
            if isinstance(hole, list):
                hole = self.choice(hole)
            return self._fill(hole() if callable(hole) else str(hole), holes)

        def alternative(match: re.Match[str]) -> str:
            alternatives: list[str] = match[1].split("|")
            return self.choice(alternatives)

        return re.sub(r"@(\w+)", value, re.sub(r"`([^`]*)`", alternative, template))
