"""Translates Lox to the JavaScript that a person would write for the same job.

Lists are arrays, maps are Maps and classes are constructors with prototypes. Lox's run-time checks
are dropped, so the program must be one that runs without error. Every name that the translation
adds has a `$` in it, which no Lox name can have.
"""
import json
import re
from pathlib import Path
from textwrap import indent

from inference import STRING, Inference
from scopes import Scopes
from syntax import EMPTY, Node, body, has_function, methods, parameters, superclass

LIBRARY = Path(__file__).with_name("library.js").read_text()
# The library has `$name` for each native that it knows.
NATIVES = set(re.findall(r"\$(\w+)", LIBRARY))

RESERVED_NAMES = set("""
    arguments async await break case catch const continue debugger default delete do enum eval
    export extends finally function implements import in instanceof interface let new null package
    private protected public static switch throw try typeof undefined void with yield
""".split())
RESERVED_PROPERTIES = {"__proto__", "constructor", "keys"}
OPERATORS = {"==": "===", "!=": "!==", "and": "&&", "or": "||"}
# The translator knows the book's Lox, with lists and maps. For more, a program has a twin.
UNKNOWN_FORMS = set("+= -= *= /= %= for-in map static try throw import".split())


class Untranslatable(Exception):
    pass


def _check_syntax(node: Node) -> None:
    if node.label in UNKNOWN_FORMS or node.text.startswith("'"):
        raise Untranslatable(f"cannot translate {node.text or repr(node.label)}")
    for child in node.children:
        _check_syntax(child)


def translate(script: Node) -> str:
    _check_syntax(script)
    return f"{LIBRARY}\n(() => {_Translator(script).script()})();\n"


def _braces(lines: list[str]) -> str:
    return "{\n" + indent("".join(f"{line}\n" for line in lines), "  ") + "}"


def _property(name: str) -> str:
    return f"{name}$" if name in RESERVED_PROPERTIES else name


class _Translator:
    def __init__(self, script: Node) -> None:
        self._script = script
        self._scopes = Scopes(script)
        self._inference = Inference(script, self._scopes)
        # Of the function that is being translated.
        self._temporaries: list[str] = []
        self._default_result = "null"

    def script(self) -> str:
        replaced_natives = [
            f"let {name} = ${name};"
            for name, variable in self._scopes.globals.items()
            if variable.assigned and not variable.declarations
        ]
        return self._body(replaced_natives + self._statements(self._script.children))

    def _name(self, node: Node) -> str:
        """A JavaScript local is in scope before its declaration too, so none may hide a name."""
        variable = self._scopes.variable[node]
        name = variable.name
        if not variable.declarations and name not in NATIVES:
            raise Untranslatable(f"cannot translate '{name}'")
        if not variable.declarations and not variable.assigned:
            return f"${name}"
        if variable.hides or variable.depth > 0 and name in self._scopes.globals:
            return f"{name}${variable.depth}"
        return f"{name}$" if name in RESERVED_NAMES else name

    def _member(self, access: Node) -> str:
        """JavaScript has methods of its own called `sort`, `get` and so on, with other meanings."""
        name = access.children[1].text
        if self._inference.is_unknown_property(access):
            raise Untranslatable(f"cannot translate '.{name}'")
        return _property(name)

    def _temporary(self) -> str:
        self._temporaries.append(f"${len(self._temporaries)}")
        return self._temporaries[-1]

    def _body(self, lines: list[str]) -> str:
        declared = [f"let {', '.join(self._temporaries)};"] if self._temporaries else []
        return _braces(declared + lines)

    def _statements(self, nodes: list[Node]) -> list[str]:
        return [self._statement(node) for node in nodes]

    def _block(self, node: Node) -> str:
        return _braces(self._statements(node.children if node.label == "block" else [node]))

    def _statement(self, node: Node) -> str:
        match node.label, node.children:
            case "var", [name, value]:
                return self._declaration(name, self._value(value))
            case "fun", [name, *_]:
                return self._declaration(name, self._function(node, " =>"))
            case "class", _:
                return self._class(node)
            case "block", _:
                return self._block(node)
            case "if", [condition, *branches]:
                return f"if ({self._test(condition)}) " + " else ".join(map(self._block, branches))
            case "while", [condition, repeated]:
                return f"while ({self._test(condition)}) {self._block(repeated)}"
            case "for", [start, condition, step, repeated]:
                test = "" if condition.label == EMPTY else self._test(condition)
                advance = "" if step.label == EMPTY else self._effect(step)
                first = ";" if start.label == EMPTY else self._statement(start)
                rest = f"{test}; {advance}) {self._block(repeated)}"
                # Declared inside the `for`, the variable is a new one on each turn.
                if start.label == "var" and has_function(node):
                    return _braces([first, f"for (; {rest}"])
                return f"for ({first} {rest}"
            case "print", [value]:
                return f"$print({self._value(value)});"
            case "return", values:
                return f"return {self._value(values[0]) if values else self._default_result};"
            case "break" | "continue", _:
                return f"{node.label};"
            case _:
                return f"{self._effect(node)};"

    def _declaration(self, name: Node, value: str) -> str:
        variable = self._scopes.variable[name]
        keyword = "const" if variable.constant else "let" if variable.depth > 0 else "var"
        return f"{keyword} {self._name(name)} = {value};"

    def _function(self, node: Node, arrow: str = "", default_result: str = "null") -> str:
        outer = self._temporaries, self._default_result
        self._temporaries, self._default_result = [], default_result
        statements = body(node)
        if not statements or statements[-1].label != "return":
            statements = [*statements, Node("return")]
        text = self._body(self._statements(statements))
        self._temporaries, self._default_result = outer
        return f"({', '.join(map(self._name, parameters(node)))}){arrow} {text}"

    def _class(self, node: Node) -> str:
        """`init` is the constructor itself, which is where engines look for an object's fields."""
        name, own, parent = node.children[0], methods(node), superclass(node)
        initializer = own.pop("init", None)
        values = [f"$value{index}" for index in range(self._inference.arity(node))]
        listed = ", ".join(values)
        if initializer:
            constructor = self._function(initializer, default_result="this")
        elif parent:
            forwarded = ", ".join(["this", *values])
            constructor = f"({listed}) {{ return $super.init.call({forwarded}); }}"
        else:
            constructor = "() { return this; }"
        inherited = f"{self._name(parent)}.$new.prototype" if parent else "null"
        prototype = _braces(
            [f"{_property(key)}{self._function(method)}," for key, method in own.items()]
        )
        # Engines keep feedback for each place in the source, so classes do not share this function.
        maker = f"($new) => ({listed}) => new $new({listed})"
        made = f'$class("{name.text}", $super, {maker}, function {constructor}, {prototype})'
        lines = [self._declaration(name, f"(($super) => {made})({inherited})")]
        if self._scopes.variable[name].constant:
            lines.append(f"const {self._name(name)}$new = {self._name(name)}.$new;")
        return "\n".join(lines)

    def _effect(self, node: Node) -> str:
        """An expression whose value is not used."""
        match node.label, node.children:
            case "=", [Node("index", [owner, key]), value] if self._is_map(owner):
                return f"{self._value(owner)}.set({self._values([key, value])})"
            case "call", [Node(".", [owner, Node(text="append")]) as callee, item] if all(
                value.owner for value in self._inference.values[callee]
            ):
                return f"{self._value(owner)}.push({self._value(item)})"
        return self._value(node)

    def _test(self, node: Node) -> str:
        """An expression that JavaScript finds true when Lox does."""
        if node.label in ("and", "or"):
            return f"({f' {OPERATORS[node.label]} '.join(map(self._test, node.children))})"
        text = self._value(node)
        return f"$isTrue({text})" if self._inference.may_be(node, "scalar") else text

    def _values(self, nodes: list[Node]) -> str:
        return ", ".join(map(self._value, nodes))

    def _value(self, node: Node) -> str:
        match node.label, node.children:
            case "name", _:
                return self._name(node)
            case "nil", _:
                return "null"
            case "true" | "false" | "this", _:
                return node.text
            case "number", _:
                return repr(float(node.text)).removesuffix(".0").replace("inf", "(1 / 0)")
            case "string", _:
                return json.dumps(node.text)
            case "list", items:
                return f"[{self._values(items)}]"
            case "lambda", _:
                return f"({self._function(node, ' =>')})"
            case "call", [callee, *arguments]:
                return self._call(callee, arguments)
            case ".", [owner, _]:
                return self._get(node, owner, self._member(node))
            case "index", [owner, key]:
                return self._index(owner, key)
            case "=", [target, value]:
                return self._assign(target, value)
            case "?:", [condition, yes, no]:
                return f"({self._test(condition)} ? {self._value(yes)} : {self._value(no)})"
            case "!", [operand]:
                return f"!{self._test(operand)}"
            case "-", [operand]:
                return f"(-{self._value(operand)})"
            case "and" | "or", [left, right] if self._inference.may_be(left, "scalar"):
                kept, negation = self._temporary(), "!" if node.label == "and" else ""
                test = f"{negation}$isTrue({kept} = {self._value(left)})"
                return f"({test} ? {kept} : {self._value(right)})"
            case operator, [left, right]:
                spelling = OPERATORS.get(operator, operator)
                return f"({self._value(left)} {spelling} {self._value(right)})"
        raise Untranslatable(f"cannot translate '{node.label}'")

    def _call(self, callee: Node, arguments: list[Node]) -> str:
        match callee:
            case Node(".", [Node("super"), name]):
                values = self._values([Node("this", text="this"), *arguments])
                return f"$super.{_property(name.text)}.call({values})"
            case Node(".", [owner, _]):
                return f"{self._value(owner)}.{self._member(callee)}({self._values(arguments)})"
            case Node("name") if self._name(callee) == "$len" and len(arguments) == 1:
                size = "size" if self._is_map(arguments[0]) else "length"
                return f"{self._value(arguments[0])}.{size}"
            case Node("name") if self._is_class(callee):
                return f"new {self._name(callee)}$new({self._values(arguments)})"
        return f"{self._value(callee)}({self._values(arguments)})"

    def _get(self, node: Node, owner: Node, name: str) -> str:
        if owner.label == "super":
            return f"$super.{name}.bind(this)"
        if not self._inference.may_be_method(node):
            return f"{self._value(owner)}.{name}"
        kept, found = self._temporary(), self._temporary()
        test = f'typeof ({found} = ({kept} = {self._value(owner)}).{name}) === "function"'
        return f'({test} ? $bind({kept}, "{name}") : {found})'

    def _assign(self, target: Node, value: Node) -> str:
        match target:
            case Node("index", [owner, key]):
                return self._assign_index(owner, key, value)
            case Node(".", [owner, name]):
                return f"({self._value(owner)}.{_property(name.text)} = {self._value(value)})"
        return f"({self._name(target)} = {self._value(value)})"

    def _index(self, owner: Node, key: Node) -> str:
        if not self._inference.may_be(owner, "map"):
            return f"{self._value(owner)}[{self._value(key)}]"
        if self._is_map(owner):
            return f"{self._value(owner)}.get({self._value(key)})"
        saving, (on, at) = self._save([owner, key])
        return f"({saving}, {on} instanceof $JsMap ? {on}.get({at}) : {on}[{at}])"

    def _assign_index(self, owner: Node, key: Node, value: Node) -> str:
        if not self._inference.may_be(owner, "map"):
            return f"({self._value(owner)}[{self._value(key)}] = {self._value(value)})"
        saving, (on, at, item) = self._save([owner, key, value])
        store = f"{on} instanceof $JsMap ? {on}.set({at}, {item}) : {on}[{at}] = {item}"
        return f"({saving}, {store}, {item})"

    def _save(self, nodes: list[Node]) -> tuple[str, list[str]]:
        """Code that puts each value in a temporary, and the temporaries."""
        saved = {self._temporary(): self._value(node) for node in nodes}
        return ", ".join(f"{name} = {value}" for name, value in saved.items()), list(saved)

    def _is_map(self, owner: Node) -> bool:
        """Whether a map is all that `owner` can be, of the things that have an index."""
        known = self._inference
        is_sequence = known.may_be(owner, "list") or STRING in known.values[owner]
        return known.may_be(owner, "map") and not is_sequence

    def _is_class(self, name: Node) -> bool:
        declaration = self._scopes.variable[name].constant
        return declaration is not None and declaration.label == "class"
