"""Turns a seed into a program, with all that is needed to run it."""
from dataclasses import dataclass
from functools import cached_property

from generator.clox_limits import fits_clox
from generator.dice import Dice
from generator.layout import add_comments, break_lines, drop_parentheses, indent
from generator.scenarios import SCENARIOS, Scenario
from generator.scene import Scene
from generator.typed.program import write_typed

TYPED = "typed"
TYPED_WEIGHT = 20


@dataclass(frozen=True)
class Pace:
    """How long the main loop is, and the JIT thresholds that suit it."""

    ticks: range
    thresholds: tuple[int | None, ...]  # None is the default.
    bears_stress: bool = True


BRIEF = Pace(range(16, 41), (1, 2, 3, 5, 8, 13, 30, 100))
# Code that stays hot is compiled again after about 10,000 steps for each unit of the threshold.
# This gets there at 1 and 2, and leaves time for code that keeps deoptimising to be replaced.
SUSTAINED = Pace(range(240, 400), (1, 2, 100), bears_stress=False)
LONG = Pace(range(4200, 5000), (None,), bears_stress=False)


@dataclass(frozen=True)
class Program:
    """Its text may hold several files; see files.py."""

    kind: str
    parenthesised: str  # The text as it was written, with parentheses that it does not need.
    flags: tuple[str, ...]
    thresholds: tuple[int | None, ...]
    bears_stress: bool
    is_repl: bool
    for_executables: bool
    lingers: bool  # It waits, once it is hot, for a compiler on another thread.

    @cached_property
    def text(self) -> str:
        return drop_parentheses(self.parenthesised)


def kinds(book_only: bool) -> dict[str, float]:
    """The kinds of program, with their weights."""
    usable = {name: each.weight for name, each in SCENARIOS.items() if each.book or not book_only}
    return {TYPED: TYPED_WEIGHT, **usable}


def generate(seed: int, book_only: bool = False, kind: str | None = None) -> Program:
    dice = Dice(seed)
    weights = kinds(book_only)
    [drawn] = dice.choices(list(weights), list(weights.values()))
    kind = kind or drawn
    scenario = SCENARIOS.get(kind)
    book = book_only or (kind in kinds(book_only=True) and dice.chance(0.08))
    is_repl = not book_only and (not scenario or not scenario.reads_input) and dice.chance(0.07)
    lingers = scenario is not None and dice.chance(0.06)
    pace = _pace(dice, scenario)
    while True:  # Until one fits, if it is for clox.
        ticks = dice.choice(pace.ticks)
        if scenario:
            text = scenario.write(Scene(dice.getrandbits(64), ticks, book, is_repl, lingers))
        else:
            text = write_typed(dice.getrandbits(64), ticks, book, is_repl)
        if not book or fits_clox(text):
            break
    text = break_lines(indent(text), dice, dice.choice([0, 0.03, 0.1, 0.3]), not is_repl)
    if not book and dice.chance(0.3):
        text = add_comments(text, dice, rate=0.02)
    return Program(
        kind,
        f"// Generated from seed {seed}: {kind}.\n{text}",
        flags=(*(["--std=clox"] if book else []), *(scenario.flags if scenario else [])),
        thresholds=_thresholds(pace, ticks, scenario),
        bears_stress=pace.bears_stress and not lingers and not (scenario and scenario.heavy),
        is_repl=is_repl,
        for_executables=scenario is not None and scenario.for_executables,
        lingers=lingers,
    )


def _pace(dice: Dice, scenario: Scenario | None) -> Pace:
    if scenario and scenario.heavy:
        return BRIEF
    return dice.choices([BRIEF, SUSTAINED, LONG], [70, 22, 8] if scenario else [95, 5, 0])[0]


def _thresholds(pace: Pace, ticks: int, scenario: Scenario | None) -> tuple[int | None, ...]:
    """A typed program has loops within loops. A scenario may have only its main loop."""
    if not scenario:
        return pace.thresholds
    suitable = scenario.thresholds or pace.thresholds
    return tuple(each for each in suitable if not each or each <= ticks / 2)
