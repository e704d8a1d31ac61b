"""Writes statements, functions and classes, one statement to a line."""
from dataclasses import dataclass, replace

from generator.typed.context import Context, Frame, Option, Variable
from generator.typed.expressions import Expressions
from generator.typed.types import (
    ANY, CLASS, CONSTRUCTOR, GENERIC, INDEX, MAP, NUMBER, OBJECT, STRING,
    Addable, Box, Function, List, Type,
)

MAX_NESTING = 4
DATA: list[Type] = [NUMBER, NUMBER, NUMBER, NUMBER, STRING, OBJECT, OBJECT, ANY]
# Each fails if its operand is not a small whole number.
RISKS = [
    "note(1 - $);", "note([1, 2, 3][$]);", "note(({0: 1, 1: 2})[$]);", "note(round($));",
    'note(len("ab".repeat($)));', "if ($ < 1) note(1);", "notes += $;", "note(len(List($, 0)));",
]


def function(context: Context, signature: Function, super_call: str | None = None) -> str:
    """The parameters and the body. An override may start with a call of `super_call`."""
    plan = context.plan
    result = signature.result
    parameters = []
    for kind in signature.parameters:
        name = plan.name("p")
        if kind == GENERIC:
            result = Addable(name)
            parameters.append(Variable(name, result))
        else:
            parameters.append(Variable(name, kind, mutable=plan.chance(0.3)))
    names = ", ".join(parameter.name for parameter in parameters)
    body = Statements(context.function(Frame(signature.rank, result), *parameters))
    lines = [body.declare(result, f"{super_call}({names})")] if super_call else []
    lines += body.several(plan.randint(0, max(0, MAX_NESTING - body.context.nesting)))
    lines.append(f"return {body.expressions.of(result)};")
    return f"({names}) {braces(lines)}"


def subclass(context: Context, name: str) -> str:
    plan = context.plan
    inside = replace(context.block(Variable("this", OBJECT)), has_super=True)
    inside.nesting -= 1
    members = []
    if plan.chance(0.6):
        body = Statements(inside.function(Frame(CONSTRUCTOR.rank), Variable("n", NUMBER)))
        # Fields set first move the inherited ones to other places.
        lines = [f"this.{plan.name('first')} = n;" for _ in range(plan.choice([0, 1, 2, 14]))]
        lines += ["super.init(n);", *body.several(plan.randint(0, 2))]
        members.append(f"init(n) {braces(lines)}")
    for method, signature in plan.methods.items():
        if plan.chance(0.4):
            super_call = f"super.{method}" if plan.chance(0.4) else None
            members.append(method + function(inside, signature, super_call))
    for method, signature in plan.statics.items():
        if plan.chance(0.4):
            super_call = f"super.{method}" if plan.chance(0.4) else None
            members.append(static_method(context, method, signature, super_call))
    return f"class {name} < {plan.choice(plan.superclasses)} {braces(members)}"


def static_method(
    context: Context, name: str, signature: Function, super_call: str | None = None
) -> str:
    outside = [each for each in context.variables if each.name != "this"]
    inside = replace(context, variables=[*outside, Variable("this", CLASS)], has_super=False)
    keyword = context.plan.choice(["static", "static", "class"])
    return f"{keyword} {name}{function(inside, signature, super_call)}"


def braces(lines: list[str]) -> str:
    return "\n".join(["{", *lines, "}"])


@dataclass(frozen=True)
class Statements:
    context: Context

    @property
    def expressions(self) -> Expressions:
        return Expressions(self.context, function, 2 if self.context.nesting < MAX_NESTING else 1)

    def several(self, count: int) -> list[str]:
        return [self.one() for _ in range(count)]

    def one(self) -> str:
        context, plan, of = self.context, self.context.plan, self.expressions.of
        context.spend(1)
        options: list[Option] = [
            (8, self._variable),
            (8, self._assignment),
            (2, self.call),
            (2, self._container_change),
            (1, lambda: f"print {of(plan.choice(DATA))};"),
            (3, lambda: f"note({of(NUMBER)});"),
            (2.5, self.surprise),
            (2, self._jump),
            *plan.extended([(6 if context.in_try else 1, self._failure)]),
        ]
        if context.nesting < MAX_NESTING:
            options += [
                (3, self._if),
                (4, self._loop),
                (3, self._closure),
                (0.5, self._recursion),
                (0.3, self._class),
                *plan.extended([(3, self._for_in), (3, self._try)]),
            ]
        return plan.pick(options)

    def declare(self, kind: Type, value: str) -> str:
        name = self.context.plan.name("v")
        self.context.variables.append(Variable(name, kind, self.context.plan.chance(0.6)))
        return f"var {name} = {value};"

    def call(self, callee: Variable | None = None) -> str | None:
        """Calls a function and keeps what it returns."""
        context = self.context
        callee = callee or context.find(lambda each: isinstance(each.type, Function))
        if not callee or not isinstance(callee.type, Function) or not context.can_call(callee.type):
            return None
        result = ANY if callee.type.result == GENERIC else callee.type.result
        return self.declare(result, self.expressions.call(callee.name, callee.type, result))

    def surprise(self) -> str:
        """Changes something, once the program is hot, that had held until then."""
        plan, of = self.context.plan, self.expressions.of
        stable = self.context.find(lambda each: each.stable)
        method, signature = plan.choice(list(plan.methods.items()))

        def add_fields() -> str:
            fields = [f"grown.extra{index} = {index};" for index in range(plan.choice([1, 3, 17]))]
            return braces([f"var grown = {of(OBJECT)};", " ".join(fields)])

        def leak() -> str | None:
            """Locals are named v1, v2 and so on, and parameters p1, p2."""
            local = self.context.find(lambda each: each.name[0] in "vp")
            return f"leak({local.name});" if local else None

        change = plan.pick([
            (5, lambda: f"{stable.name} = {of(stable.type)};" if stable else None),
            (2, lambda: f"{of(OBJECT)}.{method} = {of(signature)};"),
            (1, add_fields),
            (2, leak),
            (2, self._assignment),
        ])
        return f"if (tick == {plan.late_tick()}) {change}"

    def _some_type(self) -> Type:
        plan = self.context.plan
        addable = self.context.find(lambda each: isinstance(each.type, Addable))
        item = addable.type if addable and plan.chance(0.6) else plan.choice(DATA)
        others: list[Type] = [
            Box(item), Box(item), List(item), List(item), MAP, CLASS, plan.choice(plan.signatures),
        ]
        return item if plan.chance(0.65) else plan.choice(plan.available(others))

    def _variable(self) -> str:
        kind = self._some_type()
        return self.declare(kind, self.expressions.of(kind))

    def _assignment(self) -> str | None:
        variable = self.context.find(lambda each: each.mutable)
        kind = variable.type if variable and self.context.plan.chance(0.6) else self._some_type()
        text = self.expressions.assignment(kind)
        return text and f"{text};"

    def _container_change(self) -> str | None:
        plan, expressions = self.context.plan, self.expressions
        container = self.context.find(lambda each: each.type == MAP or type(each.type) is List)
        if not container:
            return None
        name = container.name
        if isinstance(container.type, List):
            if plan.chance(0.35):
                return f"{expressions.library.reordering(name, container.type.item)};"
            if plan.chance(0.4):
                return f"if (len({name}) > 1) {name}.{plan.choice(['pop()', 'remove(0)'])};"
            start = plan.choice(["append(", "append(", "insert(1, "])
            return f"if (len({name}) < 20) {name}.{start}{expressions.of(container.type.item)});"
        key = expressions.key()
        if plan.chance(0.3):
            return f"if ({name}.has({key})) {name}.remove({key});"
        if plan.chance(0.3):
            key = plan.choice(["0", "1", '"a"'])
            return f"if ({name}.has({key})) {name}[{key}] += {expressions.tamed(NUMBER)};"
        return f"{name}[{key}] = {expressions.tamed(NUMBER)};"

    def _leave(self) -> str | None:
        can_jump = self.context.in_loop and not self.context.plan.book
        jumps = ["break;", "continue;"] if can_jump else []
        if result := self.context.frame.result:
            jumps.append(f"return {self.expressions.leaf(result)};")
        return self.context.plan.maybe(jumps)

    def _jump(self) -> str | None:
        jump = self._leave()
        return jump and f"if ({self.expressions.condition()}) {jump}"

    def _lines(self, count: int) -> list[str]:
        lines = self.several(count)
        # What follows is then dead code, and a loop may have no way back.
        if self.context.plan.chance(0.08) and (jump := self._leave()):
            lines.append(jump)
        return lines

    def _block(self, context: Context) -> str:
        return braces(Statements(context)._lines(context.plan.randint(1, 3)))

    def _protected(self, block: str) -> str:
        """`caught` shows the value, and in a program that is to fail throws any error on."""
        thrown = Variable(self.context.plan.name("v"), ANY, mutable=True)
        handler = Statements(self.context.block(thrown))
        lines = [f"caught({thrown.name});", *handler._lines(self.context.plan.randint(0, 2))]
        return f"try {block} catch ({thrown.name}) {braces(lines)}"

    def _try(self) -> str:
        plan = self.context.plan
        body = Statements(replace(self.context.block(), in_try=True))
        lines = body.several(plan.randint(0, 2))
        lines += filter(None, [body._failure(), body._jump() if plan.chance(0.4) else None])
        return self._protected(braces(lines + body._lines(plan.randint(0, 2))))

    def _failure(self) -> str | None:
        """Throws or fails at times. Unless a `try` is in sight, it spares the first tick."""
        plan, expressions = self.context.plan, self.expressions
        if not self.context.in_try and not plan.throws:
            return None
        when = plan.choice([
            f"(tick == {plan.late_tick()})",
            f"((tick % {plan.randint(7, 13)}) == {plan.randint(1, 6)})",
            *([expressions.condition()] if self.context.in_try else []),
        ])
        operand = f"({when} ? {plan.choice(['nil', 'root', '(-1)', '0.5'])} : (tick % 2))"
        errors: list[Option] = [
            (1, lambda: f"assert((!{when}), {expressions.of(STRING)});"),
            (3, lambda: plan.choice(RISKS).replace("$", operand)),
        ]
        throw = f"if ({when}) throw {expressions.of(ANY)};"
        return throw if plan.fails or plan.chance(0.5) else plan.pick(errors)

    def _if(self) -> str:
        text = f"if ({self.expressions.condition()}) {self._block(self.context.block())}"
        if self.context.plan.chance(0.4):
            text += f" else {self._block(self.context.block())}"
        return text

    def _loop(self) -> str | None:
        plan = self.context.plan
        turns = plan.choice([2, 3, 4, 8, 15])
        if not self.context.can_afford(3 * turns):
            return None
        i = plan.name("i")
        inside = replace(self.context.block(Variable(i, INDEX), repeats=turns), in_loop=True)
        body = self._block(inside)
        if not plan.book and plan.chance(0.15):
            return f"var {i} = 0;\nfor (;;) {{\nif (({i} = {i} + 1) > {turns}) break;{body[1:]}"
        return plan.choice([
            f"for (var {i} = 0; {i} < {turns}; {i} = {i} + 1) {body}",
            f"for (var {i} = {plan.remainder('tick', turns)}; {i} > 0; {i} = {i} - 1) {body}",
            f"var {i} = 0; while (({i} = {i} + 1) <= {turns}) {body}",
        ])

    def _for_in(self) -> str | None:
        plan, of, turns = self.context.plan, self.expressions.of, 8
        if not self.context.can_afford(3 * turns):
            return None
        name = plan.name("v")

        def loop(sequence: str, item: Type, *first: str) -> str:
            inside = self.context.block(Variable(name, item, plan.chance(0.3)), repeats=turns)
            lines = Statements(replace(inside, in_loop=True))._lines(plan.randint(1, 3))
            return f"for (var {name} in {sequence}) {braces([*first, *lines])}"

        def over_list() -> str:
            known = self.context.find(lambda each: isinstance(each.type, List))
            if known and isinstance(known.type, List) and plan.chance(0.6):
                return loop(known.name, known.type.item)
            item = plan.choice(DATA)
            return loop(of(List(item)), item)

        def over_map() -> str:
            """Its body may add or remove a key, which is an error."""
            count = plan.name("i")
            keys = loop(of(MAP), ANY, f"if (({count} += 1) > {turns}) break;")
            return self._protected(braces([f"var {count} = 0;", keys]))

        def over_either() -> str:
            is_early = f"(tick < {plan.late_tick()})"
            return loop(f"({is_early} ? {of(List(STRING))} : tail({of(STRING)}, {turns}))", STRING)

        return plan.pick([
            (4, over_list),
            (2, over_map),
            (1, lambda: loop(f"tail({of(STRING)}, {turns})", STRING)),
            (1, over_either),
        ])

    def _closure(self) -> str | None:
        context, plan = self.context, self.context.plan
        signature = plan.maybe([each for each in plan.signatures if context.can_call(each)])
        if not signature:
            return None
        closure = Variable(plan.name("v"), signature, mutable=plan.chance(0.2))
        text = f"fun {closure.name}{function(context, signature)}"
        context.variables.append(closure)
        return f"{text}\n{self.call(closure) or ''}"

    def _recursion(self) -> str | None:
        plan = self.context.plan
        depth = plan.randint(2, 5)
        if not self.context.can_afford(4 * depth):
            return None
        name, n = plan.name("recurse"), plan.name("n")
        inside = replace(self.context.block(Variable(n, INDEX), repeats=depth), in_loop=False)
        inside.frame = replace(inside.frame, result=NUMBER)
        body = Statements(inside)
        lines = [f"if ({n} == 0) return 1;", body.declare(NUMBER, f"{name}({n} - 1)"), body.one()]
        lines.append(f"return {body.expressions.of(NUMBER)};")
        self.context.frame.spent = inside.frame.spent
        return f"fun {name}({n}) {braces(lines)}\n{self.declare(NUMBER, f'{name}({depth})')}"

    def _class(self) -> str | None:
        if not self.context.can_call(CONSTRUCTOR):
            return None
        klass = Variable(self.context.plan.name("Local"), CONSTRUCTOR)
        text = subclass(self.context, klass.name)
        self.context.variables.append(klass)
        return f"{text}\n{self.call(klass)}"
