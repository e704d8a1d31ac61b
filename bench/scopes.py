"""Finds the variable that each name in a syntax tree stands for."""
from dataclasses import dataclass, field

from syntax import FUNCTIONS, Node, body, parameters


@dataclass(eq=False)
class Variable:
    name: str
    depth: int  # 0 for a global.
    hides: bool = False  # Whether a local of an outer scope has the same name.
    declarations: list[Node] = field(default_factory=list)
    assigned: bool = False

    @property
    def constant(self) -> Node | None:
        """The declaration, if nothing else gives the variable a value."""
        return self.declarations[0] if len(self.declarations) == 1 and not self.assigned else None


class Scopes:
    def __init__(self, script: Node) -> None:
        self.globals: dict[str, Variable] = {}
        self.variable: dict[Node, Variable] = {}
        self.class_around: dict[Node, Node] = {}  # For each `super`.
        self._scopes = [self.globals]
        self._classes: list[Node] = []
        self._visit_all(script.children)

    def _visit(self, node: Node) -> None:
        match node.label, node.children:
            case "name", _:
                self.variable[node] = self._find(node.text)
            case "super", _:
                self.class_around[node] = self._classes[-1]
            case ".", [owner, _]:
                self._visit(owner)
            case "=", [Node("name") as target, value]:
                self._visit_all([target, value])
                self.variable[target].assigned = True
            case "var", [name, value]:
                self._visit(value)
                self._declare(name, node)
            case "class", [name, *members]:
                self._declare(name, node)
                self._classes.append(node)
                self._visit_all(members)
                self._classes.pop()
            case label, children if label in FUNCTIONS:
                if label == "fun":
                    self._declare(children[0], node)
                self._visit_scope(parameters(node), body(node))
            case "block" | "for", children:
                self._visit_scope([], children)
            case _, children:
                self._visit_all(children)

    def _visit_all(self, nodes: list[Node]) -> None:
        for node in nodes:
            self._visit(node)

    def _visit_scope(self, names: list[Node], nodes: list[Node]) -> None:
        self._scopes.append({})
        for name in names:
            self._declare(name, name)
        self._visit_all(nodes)
        self._scopes.pop()

    def _declare(self, name: Node, declaration: Node) -> None:
        hides = any(name.text in scope for scope in self._scopes[1:])
        fresh = Variable(name.text, len(self._scopes) - 1, hides)
        self.variable[name] = self._scopes[-1].setdefault(name.text, fresh)
        self.variable[name].declarations.append(declaration)

    def _find(self, name: str) -> Variable:
        for scope in reversed(self._scopes):
            if name in scope:
                return scope[name]
        return self.globals.setdefault(name, Variable(name, 0))
