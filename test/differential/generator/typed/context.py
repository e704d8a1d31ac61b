"""What is in reach at one point of the program being written."""
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import TypeVar

from generator.dice import Dice
from generator.typed.types import BUDGETS, CLASS, MAP, Function, List, Type

T = TypeVar("T")

# A weight, and a way to write something, which gives None when it cannot be used here.
Option = tuple[float, Callable[[], str | None]]


@dataclass(frozen=True)
class Variable:
    name: str
    type: Type
    mutable: bool = False
    stable: bool = False  # Assigned only in a surprise, so it looks constant until then.


class Plan(Dice):
    """The random source, and the decisions that hold for the whole program."""

    def __init__(self, seed: int, ticks: int, book: bool) -> None:
        super().__init__(seed)
        self.ticks = ticks
        self.book = book
        self.fails = self.chance(0.35)
        # Whether any function may throw, to a `try` around each turn of the main loop.
        self.throws = not book and self.chance(0.4)
        self.signatures: list[Function] = []
        self.methods: dict[str, Function] = {}
        self.statics: dict[str, Function] = {}
        # Book Lox has no function literals, so each signature has a function to stand for one.
        self.stock: dict[Function, str] = {}
        self.superclasses = ["Base"]
        self._serials = count()

    def available(self, kinds: Sequence[Type]) -> list[Type]:
        """Those of the types that the dialect has."""
        in_book = [each for each in kinds if each not in (CLASS, MAP) and type(each) is not List]
        return in_book if self.book else list(kinds)

    def extended(self, options: list[Option]) -> list[Option]:
        """Options that book Lox lacks."""
        return [] if self.book else options

    def remainder(self, dividend: str, divisor: object) -> str:
        return f"wrap({dividend}, {divisor})" if self.book else f"({dividend} % {divisor})"

    def conditional(self, condition: str, then: str, otherwise: str) -> str:
        if self.book:
            return f"(({condition} and {then}) or {otherwise})"
        return f"({condition} ? {then} : {otherwise})"

    def name(self, prefix: str) -> str:
        return f"{prefix}{next(self._serials)}"

    def late_tick(self) -> int:
        return self.randrange(self.ticks // 2, self.ticks - 1)

    def maybe(self, items: Sequence[T]) -> T | None:
        """Favours the last items: for variables, the nearest."""
        return items[max(self.randrange(len(items)) for _ in range(2))] if items else None

    def pick(self, options: Sequence[Option]) -> str:
        remaining = list(options)
        while True:
            [index] = self.choices(range(len(remaining)), [weight for weight, _ in remaining])
            if (text := remaining.pop(index)[1]()) is not None:
                return text


@dataclass
class Frame:
    """The function being written. `result` is None where it may not return a value."""

    rank: int
    result: Type | None = None
    spent: int = 0


@dataclass
class Context:
    plan: Plan
    frame: Frame
    variables: list[Variable] = field(default_factory=list)
    nesting: int = 0
    repeats: int = 1  # How often this point runs in one call.
    in_loop: bool = False
    in_try: bool = False
    has_super: bool = False

    def block(self, *variables: Variable, repeats: int = 1) -> "Context":
        return replace(
            self,
            variables=[*self.variables, *variables],
            nesting=self.nesting + 1,
            repeats=self.repeats * repeats,
        )

    def function(self, frame: Frame, *parameters: Variable) -> "Context":
        return replace(self.block(*parameters), frame=frame, repeats=1, in_loop=False, in_try=False)

    def find(self, wanted: Callable[[Variable], bool]) -> Variable | None:
        return self.plan.maybe([variable for variable in self.variables if wanted(variable)])

    def can_afford(self, cost: int) -> bool:
        return self.frame.spent + cost * self.repeats <= BUDGETS[self.frame.rank]

    def can_call(self, function: Function) -> bool:
        return function.rank < self.frame.rank and self.can_afford(BUDGETS[function.rank])

    def spend(self, cost: int) -> None:
        self.frame.spent += cost * self.repeats
