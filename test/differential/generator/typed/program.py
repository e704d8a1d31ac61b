"""Lays out a whole program: classes, functions and globals, then a loop that counts `tick`."""
from dataclasses import replace

from generator.files import join_files
from generator.typed.context import Context, Frame, Plan, Variable
from generator.typed.expressions import WRONG_VALUES, Expressions
from generator.typed.statements import DATA, Statements, braces, function, static_method, subclass
from generator.typed.types import (
    ANY, BUDGETS, CLASS, CONSTRUCTOR, FIELDS, GENERIC, INDEX, MAP, NUMBER, OBJECT, STRING,
    Box, Function, List, Type,
)

MAIN_RANK = len(BUDGETS) - 1
GLOBAL_DATA: list[Type] = [NUMBER, NUMBER, STRING, OBJECT, OBJECT, ANY, List(NUMBER), MAP, CLASS]
# Not `throw`, which would turn `throw (x);` into a call.
SOFT_KEYWORDS = ["in", "try", "catch", "import", "as", "static"]

PRELUDE = """\
var tick = 0;
var notes = 0;
var root;
class Box { init(item) { this.item = item; } get() { return this.item; } }
class Sum { init(a, b) { this.left = a; this.total = a + b; } }
"""
EXTENDED_PRELUDE = """\
var leaked = [];
fun leak(value) { leaked.append(value); }
fun note(n) { notes = notes * 0.5 + (abs(n) < 1000000 ? n : 17); }
fun tail(text, n) { return substring(text, max(0, len(text) - n), len(text)); }
fun lookUp(map, key) { return map.has(key) ? map[key] : -1; }
fun few(list, spare) { return len(list) == 0 ? [spare] : list.slice(0, min(len(list), 9)); }
fun isError(value) { return type(value) != "string" and str(value) == "Error instance"; }
fun describe(value) { print isError(value) ? '${value.message} ${value.line}' : value; }
fun show(value) { print value; if (str(value) == "Box instance") print value.item; }
fun showLeaked() { for (var i = 0; i < len(leaked); i = i + 1) show(leaked[i]); }"""
BOOK_PRELUDE = """\
var leaked;
fun leak(value) { leaked = Box(leaked); leaked.value = value; }
fun note(n) { notes = notes * 0.5 + (n * n < 1000000000000 and n or 17); }
fun wrap(n, by) { if (!(n * n < by * by * 400)) return 1; while (n >= by) n = n - by; return n; }
fun showLeaked() { for (; leaked; leaked = leaked.item) print leaked.value; }"""

BASE_INITIALISER = (
    'init(n) { this.x = n; this.y = 1; this.s = "s"; this.a = nil; this.next = root; }'
)


def write_typed(seed: int, ticks: int, book: bool, is_repl: bool) -> str:
    plan = Plan(seed, ticks, book)
    _choose_signatures(plan)

    def variable(prefix: str, kind: Type) -> Variable:
        stable = isinstance(kind, Function) or plan.chance(0.5)
        return Variable(plan.name(prefix), kind, mutable=not stable, stable=stable)

    classes = [variable("Class", CONSTRUCTOR) for _ in range(plan.randint(1, 3))]
    functions = [variable("f", each) for each in plan.signatures if plan.chance(0.8)]
    data = [variable("g", kind) for kind in plan.available(GLOBAL_DATA)]
    if not book and plan.chance(0.3):
        words = plan.sample(SOFT_KEYWORDS, len(SOFT_KEYWORDS))
        data[:len(words)] = map(_renamed, data, words)
    known = classes + functions + data
    plan.shuffle(known)
    context = Context(plan, Frame(MAIN_RANK), [Variable("tick", INDEX), *known])

    constants = Expressions(Context(plan, Frame(0)), function, depth=0)

    def declare(each: Variable) -> str:
        if isinstance(each.type, Function):
            return f"fun {each.name}{function(context, each.type)}"
        return f"var {each.name} = {constants.literal(each.type)};"

    prelude = [PRELUDE, *(_book_prelude(constants) if book else _extended_prelude(plan))]
    lines = [*_classes(context, classes), *map(declare, functions + data)]
    for each in data:
        if each.type == OBJECT:
            lines.append(f"{each.name} = {plan.choice(classes).name}(2);")
    if not book and plan.chance(0.2):
        return _in_three_files(plan, prelude, lines, functions, data, known)
    main = _main_loop(context, functions, known)
    lines.append(main)
    if is_repl or plan.chance(0.1):
        lines += [*map(declare, plan.sample(functions + data, 3)), main]
    lines += [_show(plan, each) for each in data]
    return "\n".join([*prelude, *lines, "showLeaked();"])


def _renamed(variable: Variable, name: str) -> Variable:
    return replace(variable, name=name)


def _in_three_files(
    plan: Plan, prelude: list[str], declarations: list[str],
    functions: list[Variable], data: list[Variable], known: list[Variable],
) -> str:
    """The main file has just the loop. It reaches some names directly, and some as `m.name`."""
    seen = {each: _renamed(each, plan.choice(["", "m."]) + each.name) for each in known}
    context = Context(plan, Frame(MAIN_RANK), [Variable("tick", INDEX), *seen.values()])
    imports = ['import "prelude";', 'import "parts/all";', 'import "./parts/all.lox" as m;']
    main = [
        *plan.sample(imports, len(imports)),
        _main_loop(context, [seen[each] for each in functions], list(seen.values())),
        *(_show(plan, seen[each]) for each in data),
        "showLeaked();",
    ]
    return join_files("\n".join(main), {
        "parts/all.lox": "\n".join(['import "../prelude";', *declarations]),
        "prelude.lox": "\n".join(prelude),
    })


def _extended_prelude(plan: Plan) -> list[str]:
    """A program that is to fail must not go on with values of the wrong types."""
    rethrow = " if (isError(value)) throw value;" if plan.fails else ""
    return [
        EXTENDED_PRELUDE,
        f"fun caught(value) {{ describe(value);{rethrow} }}",
        f"seedRandom({plan.randrange(1000)});",
    ]


def _book_prelude(constants: Expressions) -> list[str]:
    """With the stock functions."""
    plan = constants.context.plan
    plan.stock = {CONSTRUCTOR: "Base"}
    lines = [BOOK_PRELUDE]
    for each in plan.signatures:
        parameters = [plan.name("p") for _ in each.parameters]
        result = parameters[0] if each.result == GENERIC else constants.literal(each.result)
        plan.stock[each] = plan.name("stock")
        lines.append(f"fun {plan.stock[each]}({', '.join(parameters)}) {{ return {result}; }}")
    return lines


def _choose_signatures(plan: Plan) -> None:
    for rank in sorted([0, 1, *plan.choices(range(1, MAIN_RANK), k=plan.randint(1, 3))]):
        kinds = plan.available([*DATA, List(NUMBER), Box(NUMBER), *plan.signatures])
        parameters = tuple(plan.choices(kinds, k=plan.choice([0, 1, 1, 2, 2, 3, 7])))
        result = plan.choice([*kinds, NUMBER, NUMBER])
        if plan.chance(0.3):
            parameters, result = (GENERIC, *parameters[:1]), GENERIC
        plan.signatures.append(Function(parameters, result, rank))
    plan.methods = {plan.name("m"): each for each in plan.sample(plan.signatures, 2)}
    if not plan.book:
        plan.statics = {plan.name("s"): each for each in plan.sample(plan.signatures, 1)}


def _classes(context: Context, classes: list[Variable]) -> list[str]:
    plan = context.plan
    inside = context.block(Variable("this", OBJECT))
    inside.nesting -= 1
    methods = [name + function(inside, each) for name, each in plan.methods.items()]
    methods += [static_method(context, name, each) for name, each in plan.statics.items()]
    lines = [f"class Base {braces([BASE_INITIALISER, *methods])}"]
    lines.append("root = Base(0); root.next = root;")
    for each in classes:
        lines.append(subclass(context, each.name))
        # The class's own name may be assigned a function, which nothing can inherit from.
        lines.append(f"var {each.name}Itself = {each.name};")
        plan.superclasses.append(f"{each.name}Itself")
    return lines


def _main_loop(context: Context, functions: list[Variable], known: list[Variable]) -> str:
    """At top level or in a function, with variables that live from one tick to the next."""
    plan = context.plan
    outer = Statements(context.block())
    outer.context.nesting = 0
    kinds = plan.choices(DATA, k=3)
    before = [outer.declare(kind, outer.expressions.literal(kind)) for kind in kinds]
    after = [_show(plan, each) for each in outer.context.variables[-len(kinds):]]

    body = Statements(outer.context.block())
    lines = [body.surprise() for _ in range(plan.randint(1, 3))]
    if plan.fails:
        lines.append(
            f"if (tick == {plan.late_tick()}) {_victim(plan, known)} = {plan.choice(WRONG_VALUES)};"
        )
    methods = [
        Variable(f"{body.expressions.of(OBJECT)}.{name}", each)
        for name, each in plan.methods.items()
    ] + [
        Variable(f"{body.expressions.of(CLASS)}.{name}", each)
        for name, each in plan.statics.items()
    ]
    for callee in functions + methods:
        if call := body.call(callee):
            lines += [call, _show(plan, body.context.variables[-1])]
    lines += [*body.several(plan.randint(2, 4)), "print notes;"]
    if plan.throws:
        lines = [f"try {braces(lines)} catch (thrown) {braces(['caught(thrown);'])}"]

    loop = f"for (tick = 0; tick < {plan.ticks}; tick = tick + 1) {braces(lines)}"
    whole = [*before, loop, *after]
    return plan.choice(["\n".join(whole), braces(whole), f"fun main() {braces(whole)}\nmain();"])


def _victim(plan: Plan, known: list[Variable]) -> str:
    """A global, or a field of one, that the program relies on."""
    data = [each for each in known if not isinstance(each.type, Function)]
    victim = plan.choice(data if plan.chance(0.7) else known)
    return f"{victim.name}.{plan.choice(list(FIELDS))}" if victim.type == OBJECT else victim.name


def _show(plan: Plan, variable: Variable) -> str:
    if variable.type == OBJECT and plan.book:
        return "\n".join(f"print {variable.name}.{field};" for field in FIELDS)
    if variable.type == OBJECT:
        return f"print [{', '.join(f'{variable.name}.{field}' for field in FIELDS)}];"
    return f"print {variable.name}{'.item' if isinstance(variable.type, Box) else ''};"
