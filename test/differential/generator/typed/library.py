"""Writes the expressions that book Lox lacks: interpolation, and calls of the library."""
from collections.abc import Callable
from dataclasses import dataclass

from generator.typed.context import Context, Option, Variable
from generator.typed.types import ANY, INDEX, MAP, NUMBER, OBJECT, STRING, List, Type

MATHS = ["floor", "ceil", "abs", "floor", "abs", "round", "sin", "cos", "tan"]
SIZED: list[Type] = [STRING, MAP, List(NUMBER)]
PARTS = ['""', '"a"', '"c"', '"bc"', '" "', '"1"', '"abcdefgh"']
PIECES = [
    "", "", "a", " ", "Bc, ", "abcdefg", r"\n", r"\t", r"\r", r"\\", r"\'", r"\"", r"\${}", "$ ",
    r"\x00", r"\x41", r"\xff", r"\u{e9}", r"\u{1F600}", "/* (text) */", "// text",
]
# About how often a list's method calls its callback.
CALLBACK_REPEATS = 8


@dataclass(frozen=True)
class Library:
    context: Context
    # Writes an operand of a type, and a condition, for a given place.
    operand: Callable[[Context, Type], str]
    condition: Callable[[Context], str]

    def giving(self, wanted: Type) -> list[Option]:
        options = self._holding(wanted)
        if wanted == NUMBER:
            options += self._numbers()
        elif wanted == STRING:
            options += self._strings()
        elif isinstance(wanted, List):
            options += self._lists(wanted)
        return options

    def test(self) -> str:
        plan, of = self.context.plan, self._of
        search = plan.choice(["contains", "startsWith", "endsWith"])
        item = plan.choice([NUMBER, STRING, OBJECT])
        return plan.pick([
            (2, lambda: f"{of(STRING)}.{search}({self._part()})"),
            (1, lambda: f"{of(List(item))}.contains({of(item)})"),
            (1, lambda: "(random() < 0.5)"),
        ])

    def reordering(self, name: str, item: Type) -> str:
        """A call that changes the order of a list."""
        def by_callback() -> str | None:
            less = self._callback([item, item], self.condition)
            return less and f"{name}.sort({less})"

        order = self.context.plan.choice(["<", ">", "<="])
        is_ordered = item in (NUMBER, STRING)
        return self.context.plan.pick([
            (1, lambda: f"{name}.reverse()"),
            (1, by_callback),
            (1, lambda: f"{name}.sort()" if is_ordered else None),
            (1, lambda: f"{name}.sort(fun (a, b) {{ return a {order} b; }})"
                if is_ordered else None),
        ])

    def _of(self, wanted: Type) -> str:
        return self.operand(self.context, wanted)

    def _part(self) -> str:
        plan = self.context.plan
        return plan.choice(PARTS) if plan.chance(0.7) else self._of(STRING)

    def _holding(self, wanted: Type) -> list[Option]:
        """Puts a value into a container, and takes it out."""
        of = self._of
        return [
            (0.2, lambda: f'({{"k": {of(wanted)}, {of(INDEX)}: {of(wanted)}}})["k"]'),
            (0.2, lambda: f"({{1: {of(wanted)}}}).get({of(INDEX)}, {of(wanted)})"),
            (0.1, lambda: f"List(2, {of(wanted)})[{of(INDEX)} % 2]"),
        ]

    def _numbers(self) -> list[Option]:
        plan, of = self.context.plan, self._of
        item = plan.choice([NUMBER, STRING, OBJECT])
        return [
            (1.8, lambda: f"{plan.choice(MATHS)}({of(NUMBER)})"),
            (0.4, lambda: f"sqrt(abs({of(NUMBER)}))"),
            (0.9, lambda: f"{plan.choice(['min', 'max', 'atan2'])}({of(NUMBER)}, {of(NUMBER)})"),
            (1, lambda: f"len({of(plan.choice(SIZED))})"),
            (0.5, lambda: f"{of(STRING)}.indexOf({self._part()})"),
            (0.4, lambda: f"{of(List(item))}.indexOf({of(item)})"),
            (0.4, lambda: plan.choice(["random()", "floor(random() * 10)"])),
        ]

    def _strings(self) -> list[Option]:
        plan, of = self.context.plan, self._of
        one_byte = ['"a"', '"c"', '" "', '"1"']
        return [
            (2, lambda: f"({of(STRING)} + str({of(NUMBER)}))"),
            (1, lambda: f"tail({of(STRING)}, {of(INDEX)})"),
            (1, lambda: f'({of(STRING)} + "xyz")[{of(INDEX)} % 3]'),
            (1, lambda: f"type({of(ANY)})"),
            (4, self._interpolation),
            (1.5, lambda: f"{of(STRING)}.{plan.choice(['trim', 'upper', 'lower'])}()"),
            (1, lambda: f"{of(STRING)}.{plan.choice(['padLeft', 'padRight'])}({of(INDEX)} % 40)"),
            (1, lambda: f"{of(STRING)}.padRight(9).slice({of(INDEX)} % 3, {plan.randint(2, 9)})"),
            (0.7, lambda: f"tail({of(STRING)}, 4).repeat({of(INDEX)} % 4)"),
            (0.7, lambda: f"{of(STRING)}.replace({plan.choice(PARTS[1:])}, "
                          f"{plan.choice(one_byte)})"),
            (0.5, lambda: f"{of(STRING)}.split({plan.choice(one_byte)}).join(\"-\")"),
            (0.5, lambda: f"{of(List(NUMBER))}.join({plan.choice(PARTS)})"),
            (0.7, lambda: f"fixed({of(NUMBER)}, {of(INDEX)} % 5)"),
        ]

    def _interpolation(self) -> str:
        """At most one of its values is a string, or strings could double."""
        plan = self.context.plan
        others: list[Type] = [INDEX, OBJECT, List(NUMBER)]
        kinds = [plan.choice([STRING, ANY]), NUMBER, plan.choice(others)]
        values = [f"${{{self._of(kind)}}}" for kind in plan.sample(kinds, plan.randint(1, 3))]
        return f"'{''.join(plan.choice(PIECES) + value for value in [*values, ''])}'"

    def _lists(self, wanted: List) -> list[Option]:
        """`few` makes sure that a list is short, and not empty."""
        plan, of, item = self.context.plan, self._of, wanted.item

        def mapped() -> str | None:
            source = plan.choice([NUMBER, STRING, item])
            change = self._callback([source], lambda inside: self.operand(inside, item))
            return change and f"{of(List(source))}.map({change})"

        def filtered() -> str | None:
            keeps = self._callback([item], self.condition)
            return keeps and f"few({of(wanted)}.filter({keeps}), {of(item)})"

        return [
            (3, mapped),
            (2, filtered),
            (1, lambda: f"List(1 + ({of(INDEX)} % 9), {of(item)})"),
            (1, lambda: f"{of(wanted)}.slice(0, 1)"),
            (2, lambda: f"few({of(MAP)}.values(), 0)" if item == NUMBER else None),
            (3, lambda: f'few({of(STRING)}.split({self._part()}), "")' if item == STRING else None),
        ]

    def _callback(self, kinds: list[Type], result: Callable[[Context], str]) -> str | None:
        """It is paid for by the function that it is written in, as the body of a loop is."""
        if not self.context.can_afford(CALLBACK_REPEATS):
            return None
        self.context.spend(CALLBACK_REPEATS)
        parameters = [Variable(self.context.plan.name("p"), kind) for kind in kinds]
        inside = self.context.block(*parameters, repeats=CALLBACK_REPEATS)
        names = ", ".join(parameter.name for parameter in parameters)
        return f"fun ({names}) {{ return {result(inside)}; }}"
