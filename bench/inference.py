"""Works out which values each expression of a program may have.

Someone who writes JavaScript knows which of their variables is a Map, and which conditions are
never 0 or "". This gives the translator the same knowledge, so that the engines are not timed on
tests that no person would write. It ignores the order of statements, knows a property only by its
name, and knows a list, a map, a function or a class by the node that makes it.
"""
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass

from scopes import Scopes
from syntax import FUNCTIONS, Node, body, methods, parameters, superclass

# All the built-in methods that the translator knows.
CONTAINER_METHODS = {"append", "pop", "insert", "remove", "has", "keys"}


@dataclass(frozen=True)
class Value:
    kind: str  # scalar, list, map, function, method, class, native or other
    origin: Node | None = None
    name: str = ""  # Of a native, or of the type of a scalar.
    owner: "Value | None" = None  # Of a native that is a method.


NUMBER = Value("scalar", name="number")
STRING = Value("scalar", name="string")
OTHER = Value("other")  # nil, a boolean or an instance

Values = set[Value]


class Inference:
    def __init__(self, script: Node, scopes: Scopes) -> None:
        self.values: dict[Node, Values] = {}
        self._scopes = scopes
        # What has been stored in each variable, property, container and function result.
        self._places: dict[Hashable, Values] = defaultdict(set)
        self._functions: list[Node] = []
        self._properties: set[str] = set()  # The names of all fields and methods.
        for variable in scopes.globals.values():
            if not variable.declarations:
                self._places[variable].add(Value("native", name=variable.name))
        self._changed = True
        while self._changed:
            self._changed = False
            self._visit(script)

    def may_be(self, node: Node, *kinds: str) -> bool:
        return any(value.kind in kinds for value in self.values[node])

    def may_be_method(self, node: Node) -> bool:
        return any(value.kind == "method" or value.owner for value in self.values[node])

    def is_unknown_property(self, access: Node) -> bool:
        """Whether `o.name` is neither in CONTAINER_METHODS nor something that the program defines.

        A name that the program does define is unknown too where `o` cannot be an instance.
        """
        owner, name = access.children
        if name.text in CONTAINER_METHODS or owner.label == "super":
            return False
        is_built_in = bool(self.values[owner]) and OTHER not in self.values[owner]
        return is_built_in or name.text not in self._properties

    def arity(self, klass: Node) -> int:
        """The most arguments that a call of the class may need."""
        initializers = [each.origin for each in self._method(klass, "init") if each.origin]
        return max((len(parameters(each)) for each in initializers), default=0)

    def _store(self, place: Hashable, values: Values) -> Values:
        if not values <= self._places[place]:
            self._places[place] |= values
            self._changed = True
        return values

    def _store_property(self, name: Node, values: Values) -> Values:
        self._properties.add(name.text)
        return self._store(("property", name.text), values)

    def _visit(self, node: Node) -> Values:
        self.values[node] = self._evaluate(node)
        return self.values[node]

    def _evaluate(self, node: Node) -> Values:
        match node.label, node.children:
            case "name", _:
                return self._places[self._scopes.variable[node]]
            case "var" | "=", [Node("name") as name, value]:
                return self._store(self._scopes.variable[name], self._visit(value))
            case "=", [Node(".", [owner, name]), value]:
                self._visit(owner)
                return self._store_property(name, self._visit(value))
            case "=", [Node("index", [owner, key]), value]:
                keys, items = self._visit(key), self._visit(value)
                for container in list(self._visit(owner)):
                    self._store(("keys", container), keys)
                    self._store(("items", container), items)
                return items
            case ".", [Node("super") as keyword, name]:
                return self._inherited(self._scopes.class_around[keyword], name.text)
            case ".", [owner, name]:
                return self._property(self._visit(owner), name.text)
            case "class", [name, *members]:
                self._store(self._scopes.variable[name], {Value("class", node)})
                for member in members:
                    self._visit(member)
                return set()
            case label, _ if label in FUNCTIONS:
                return self._function(node)
        return self._operation(node, [self._visit(child) for child in node.children])

    def _operation(self, node: Node, operands: list[Values]) -> Values:
        match node.label, operands:
            case "number" | "-" | "*" | "/" | "%", _:
                return {NUMBER}
            case "string", _:
                return {STRING}
            case "+", [left, right]:
                return (left | right) & {NUMBER, STRING}
            case ("and" | "or", [left, right]) | ("?:", [_, left, right]):
                return left | right
            case ",", [_, right]:
                return right
            case "list", items:
                return self._new_list(node, set().union(*items))
            case "index", [owners, _]:
                return (owners & {STRING}).union(*(self._places["items", each] for each in owners))
            case "call", [callees, *arguments]:
                return set().union(*(self._call(node, each, arguments) for each in list(callees)))
            case "return", [result]:
                return self._store(("result", self._functions[-1]), result)
            case _:
                return {OTHER}

    def _function(self, node: Node) -> Values:
        self._functions.append(node)
        for statement in body(node):
            self._visit(statement)
        self._functions.pop()
        if node.label == "method":
            return self._store_property(node.children[0], {Value("method", node)})
        if node.label == "fun":
            self._store(self._scopes.variable[node.children[0]], {Value("function", node)})
        return {Value("function", node)}

    def _new_list(self, origin: Node, items: Values) -> Values:
        self._store(("items", Value("list", origin)), items)
        return {Value("list", origin)}

    def _property(self, owners: Values, name: str) -> Values:
        return self._places["property", name] | {
            Value("native", name=name, owner=owner)
            for owner in owners
            if owner.kind in ("list", "map") and name in CONTAINER_METHODS
        }

    def _method(self, klass: Node, name: str, seen: tuple[Node, ...] = ()) -> Values:
        own = methods(klass).get(name)
        return {Value("method", own)} if own else self._inherited(klass, name, seen)

    def _inherited(self, klass: Node, name: str, seen: tuple[Node, ...] = ()) -> Values:
        parent = superclass(klass)
        if not parent or klass in seen:
            return set()
        return set().union(*(
            self._method(each.origin, name, (*seen, klass))
            for each in self._places[self._scopes.variable[parent]]
            if each.kind == "class" and each.origin
        ))

    def _call(self, site: Node, callee: Value, arguments: list[Values]) -> Values:
        match callee:
            case Value("class", Node() as klass):
                for initializer in self._method(klass, "init"):
                    self._call(site, initializer, arguments)
            case Value("function" | "method", Node() as function):
                if len(arguments) == len(parameters(function)):
                    for name, argument in zip(parameters(function), arguments):
                        self._store(self._scopes.variable[name], argument)
                    return self._places["result", function] | {OTHER}
            case Value("native", name="append" | "insert", owner=Value() as owner) if arguments:
                self._store(("items", owner), arguments[-1])
            case Value("native", name="pop" | "remove", owner=Value() as owner):
                return self._places["items", owner]
            case Value("native", name="keys", owner=Value() as owner):
                return self._new_list(site, self._places["keys", owner])
            case Value("native", name="Map"):
                return {Value("map", site)}
            case Value("native", name="args"):
                return self._new_list(site, {STRING})
            case Value("native", owner=None):
                return {NUMBER, STRING, OTHER}
        return {OTHER}
