"""Writes an expression of a given type.

A string grows only by a bounded piece at a time, so its length is bounded by the time taken.
"""
from collections.abc import Callable
from dataclasses import dataclass, replace

from generator.typed.context import Context, Option
from generator.typed.library import PIECES, Library
from generator.typed.types import (
    ANY, BUDGETS, CLASS, CONSTRUCTOR, FIELDS, GENERIC, INDEX, MAP, NUMBER, OBJECT, STRING,
    Addable, Box, Function, List, Type,
)

NUMBERS = ["0", "1", "2", "3", "7", "10", "255", "0.5", "0.1", "2.75", "(-1)", "(-4)"]
ODD_NUMBERS = ["(-0)", "(0 / 0)", "(1 / 0)", "(-1 / 0)", "2147483648", "(-2147483648)",
               "9007199254740993", "18446744073709551616", "0.000001"]
# On both sides of each change in how a string is stored.
STRINGS = [f'"{"abcdefghij" * 4:.{length}}"' for length in (0, 1, 2, 3, 5, 6, 7, 8, 16, 31, 33)]
WRONG_VALUES = ["nil", "true", '"wrong"', "1.5", "Box(0)", "Box"]
PRINTABLE: list[Type] = [NUMBER, STRING, OBJECT, List(NUMBER)]


@dataclass(frozen=True)
class Expressions:
    context: Context
    # Writes the parameters and the body of a function.
    function: Callable[[Context, Function], str]
    depth: int = 3

    @property
    def library(self) -> Library:
        return Library(
            self.context,
            lambda context, wanted: replace(self, context=context).of(wanted),
            lambda context: replace(self, context=context).condition(),
        )

    def of(self, wanted: Type) -> str:
        """The result binds as tightly as a call."""
        plan = self.context.plan
        if wanted == INDEX:
            return self._index()
        if self.depth <= 0 or plan.chance(0.2):
            return self.leaf(wanted)
        inner = replace(self, depth=self.depth - 1)
        options = inner._of_any_type(wanted) + inner._particular_to(wanted)
        return plan.pick(options if plan.book else options + inner.library.giving(wanted))

    def leaf(self, wanted: Type) -> str:
        plan = self.context.plan
        variable = self.context.find(
            lambda each: each.type == wanted or (each.type, wanted) == (INDEX, NUMBER)
        )
        if variable and plan.chance(0.9 if isinstance(wanted, Function) else 0.75):
            return variable.name
        return self.literal(wanted)

    def literal(self, wanted: Type) -> str:
        plan = self.context.plan
        match wanted:
            case Addable(parameter):
                return parameter
            case Box(item):
                return f"Box({self.of(item)})"
            case List(item):
                return f"[{', '.join(self.of(item) for _ in range(plan.randint(1, 3)))}]"
            case Function():
                if plan.book:
                    return plan.stock[wanted]
                return f"(fun {self.function(self.context, wanted)})"
        if wanted == MAP and plan.chance(0.7):
            return self._map()
        if wanted == STRING and not plan.book and plan.chance(0.2):
            return f"'{''.join(plan.choices(PIECES, k=3))}'"
        return plan.choice({
            NUMBER: ODD_NUMBERS if plan.chance(0.02) else NUMBERS,
            INDEX: ["0", "1", "2", "5"],
            STRING: STRINGS,
            OBJECT: ["root", "Base(1)"],
            CLASS: plan.superclasses,
            MAP: ["Map()"],
            ANY: ["nil", "true", "false", "0", '""', "root"],
        }[wanted])

    def condition(self) -> str:
        plan = self.context.plan
        inner = replace(self, depth=self.depth - 1)
        compared = plan.choice([NUMBER, STRING, OBJECT, ANY])
        equality = plan.choice(["==", "!="])
        order = plan.choice(["<", "<=", ">", ">="])
        options: list[Option] = [
            (4, lambda: f"({inner.of(NUMBER)} {order} {inner.of(NUMBER)})"),
            (2, lambda: f"({inner.of(compared)} {equality} {inner.of(compared)})"),
            (2, lambda: f"({plan.remainder(inner.of(INDEX), plan.randint(2, 4))} {equality} 0)"),
            (1, lambda: f"(tick {order} {plan.late_tick()})"),
            (1, lambda: inner.leaf(ANY)),
        ] + plan.extended([
            (1.5, lambda: f"({inner.of(STRING)} {order} {inner.of(STRING)})"),
            (1, inner.library.test),
        ])
        if self.depth > 1:
            logic = plan.choice(["and", "or"])
            options += [
                (2, lambda: f"({inner.condition()} {logic} {inner.condition()})"),
                (1, lambda: f"(!{inner.condition()})"),
                (1, lambda: f"({inner.condition()} {equality} {inner.condition()})"),
            ]
        return plan.pick(options)

    def call(self, callee: str, function: Function, wanted: Type) -> str:
        self.context.spend(BUDGETS[function.rank])
        arguments = [
            self._addable(wanted) if parameter == GENERIC else self.of(parameter)
            for parameter in function.parameters
        ]
        return f"{callee}({', '.join(arguments)})"

    def assignment(self, wanted: Type) -> str | None:
        """To a variable, a field, a box or an item. Has no parentheses around it."""
        plan = self.context.plan
        variable = self.context.find(lambda each: each.mutable and each.type == wanted)
        places = [variable.name] * 3 if variable else []
        places += filter(None, [self._field(wanted), self._content(wanted)])
        if not places:
            return None
        place = plan.choice(places)
        if not plan.book and plan.chance(0.4) and (update := self._update(wanted)):
            return f"{place} {update}"
        return f"{place} = {self.tamed(wanted)}"

    def tamed(self, wanted: Type) -> str:
        """Mostly keeps a stored number from running off to infinity, which hides differences."""
        tame = wanted == NUMBER and self.context.plan.chance(0.7)
        return self.context.plan.remainder(self.of(wanted), 1009) if tame else self.of(wanted)

    def key(self) -> str:
        return self.context.plan.choice([self.of(INDEX), self.leaf(STRING), self.leaf(OBJECT)])

    def _update(self, wanted: Type) -> str | None:
        """What follows the target of a compound assignment."""
        plan = self.context.plan
        if wanted == NUMBER:
            return plan.pick([
                (5, lambda: f"{plan.choice('++-')}= {self.tamed(NUMBER)}"),
                (2, lambda: f"{plan.choice('*/%')}= {plan.choice(NUMBERS[1:])}"),
                (0.5, lambda: f"{plan.choice('*/%')}= {self.of(NUMBER)}"),
            ])
        if wanted == STRING:
            return f"+= tail({self.of(STRING)}, {plan.choice([1, 3, 9])})"
        return f"+= {self.literal(wanted)}" if isinstance(wanted, Addable) else None

    def _map(self) -> str:
        plan = self.context.plan
        entries = [f"{self.key()}: {self.of(NUMBER)}" for _ in range(plan.randint(0, 3))]
        return f"({{{', '.join(entries)}{',' if entries and plan.chance(0.3) else ''}}})"

    def _of_any_type(self, wanted: Type) -> list[Option]:
        plan = self.context.plan

        def late(value: str) -> str:
            return plan.conditional(f"(tick < {plan.late_tick()})", self.of(wanted), value)

        return [
            (1, lambda: self.literal(wanted)),
            (8, lambda: self._call_for(wanted)),
            (4, lambda: self._field(wanted)),
            (4, lambda: self._content(wanted)),
            (0.7, lambda: f"Box({self.of(wanted)}).{plan.choice(['item', 'get()'])}"),
            (0.7, lambda: plan.conditional(self.condition(), self.of(wanted), self.of(wanted))),
            (0.4, lambda: f"(({self.condition()} and {self.of(wanted)}) or {self.of(wanted)})"),
            (0.7, lambda: (text := self.assignment(wanted)) and f"({text})"),
            *plan.extended([(0.2, lambda: f"({self.of(ANY)}, {self.of(wanted)})")]),
            (0.7, lambda: late(plan.choice(ODD_NUMBERS) if wanted == NUMBER else self.of(wanted))),
            (0.1, lambda: late(plan.choice(WRONG_VALUES)) if plan.fails else None),
        ]

    def _particular_to(self, wanted: Type) -> list[Option]:
        plan = self.context.plan
        if wanted == NUMBER:
            return self._numbers()
        if wanted == STRING:
            return [
                (4, lambda: f"({self.of(STRING)} + {plan.choice(STRINGS)})"),
                (2, lambda: f"({plan.choice(STRINGS)} + {self.of(STRING)})"),
            ]
        if wanted == OBJECT:
            return plan.extended([(1, self._construction)])
        if wanted == ANY:
            return [
                (8, lambda: self.of(plan.choice(plan.available(PRINTABLE)))),
                (2, self.condition),
                (2, self._any_variable),
            ]
        if isinstance(wanted, Addable):
            return [
                (8, lambda: f"({self.of(wanted)} + {self.literal(wanted)})"),
                (2, lambda: f"Sum({self.literal(wanted)}, {self.of(wanted)}).total"),
            ]
        if isinstance(wanted, Function):
            method = plan.maybe([name for name, each in plan.methods.items() if each == wanted])
            static = plan.maybe([name for name, each in plan.statics.items() if each == wanted])
            return [
                (4, lambda: method and f"{self.of(OBJECT)}.{method}"),
                *plan.extended([(3, lambda: static and f"{self.of(CLASS)}.{static}")]),
            ]
        return []

    def _construction(self) -> str | None:
        if not self.context.can_call(CONSTRUCTOR):
            return None
        return self.call(self.of(CLASS), CONSTRUCTOR, OBJECT)

    def _numbers(self) -> list[Option]:
        plan = self.context.plan
        divisions = "/" if plan.book else "/%"

        def number() -> str:
            return self.of(NUMBER)

        return [
            (12, lambda: f"({number()} {plan.choice('++--*')} {number()})"),
            (2, lambda: f"({number()} {plan.choice(divisions)} {plan.choice(NUMBERS[1:])})"),
            (0.3, lambda: f"({number()} {plan.choice(divisions)} {number()})"),
            (1, lambda: f"(-{number()})"),
        ] + plan.extended([
            (0.7, lambda: f"{self.of(MAP)}.get({self.key()}, {number()})"),
            (0.7, lambda: f"lookUp({self.of(MAP)}, {self.key()})"),
        ])

    def _index(self) -> str:
        plan = self.context.plan
        index = self.leaf(INDEX)
        return f"({index} {plan.choice('+*')} {self.leaf(INDEX)})" if plan.chance(0.3) else index

    def _any_variable(self) -> str | None:
        """Leaves out containers, which could nest until printing them never ends."""
        variable = self.context.find(lambda each: each.type != MAP and type(each.type) is not List)
        return variable.name if variable else None

    def _field(self, wanted: Type) -> str | None:
        name = self.context.plan.maybe([name for name, each in FIELDS.items() if each == wanted])
        return name and f"{self.of(OBJECT)}.{name}"

    def _content(self, wanted: Type) -> str | None:
        holder = self.context.find(lambda each: each.type in (Box(wanted), List(wanted)))
        if not holder:
            return None
        if isinstance(holder.type, Box):
            return f"{holder.name}.item"
        return f"{holder.name}[{self.of(INDEX)} % len({holder.name})]"

    def _call_for(self, wanted: Type) -> str | None:
        context, plan = self.context, self.context.plan
        addable = wanted in (NUMBER, STRING, ANY) or isinstance(wanted, Addable)
        known = [(each.name, each.type) for each in context.variables]
        members = {**plan.methods, **plan.statics}
        callees = [(f".{name}", each) for name, each in members.items()] + known
        chosen = plan.maybe([
            (name, each)
            for name, each in callees
            if isinstance(each, Function) and context.can_call(each)
            and (addable if each.result == GENERIC else each.result == wanted)
        ])
        if not chosen:
            return None
        name, function = chosen
        if name.startswith(".") and name[1:] in plan.statics:
            name = self.of(CLASS) + name
        elif name.startswith("."):
            name = ("super" if context.has_super and plan.chance(0.3) else self.of(OBJECT)) + name
        return self.call(name, function, wanted)

    def _addable(self, wanted: Type) -> str:
        """The argument that makes a generic function return the wanted type."""
        plan = self.context.plan
        if wanted == ANY:
            is_early = f"(tick < {plan.late_tick()})"
            return plan.conditional(is_early, self.of(NUMBER), plan.choice(STRINGS[:8]))
        return self.of(NUMBER) if wanted == NUMBER else self.literal(wanted)
