"""Reads the syntax tree that loxc prints.

The source is `--emit=ast-dot`: `--emit=ast` prints a line break in a string and the two characters
of a backslash and an n alike. The labels are those of `--emit=ast`, such as `if`, `call` and `+`.
A leaf has its spelling in `text`, and is labelled `name`, `number`, `string` or with its keyword.
"""
import re
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

KEYWORDS = {"nil", "true", "false", "this", "super"}
FUNCTIONS = {"fun", "lambda", "method"}
EMPTY = "()"  # A missing clause of a `for`, or a list of parameters.

NODE = re.compile(r'^  n(\d+) \[label="(.*)"(, shape=box)?\];$', re.MULTILINE)
EDGE = re.compile(r"^  n(\d+) -> n(\d+);$", re.MULTILINE)


@dataclass(eq=False)
class Node:
    label: str
    children: list["Node"] = field(default_factory=list)
    text: str = ""


def parse(loxc: str, source: Path) -> Node:
    """Raises CalledProcessError if loxc rejects the program. Each byte becomes one character."""
    run = subprocess.run([loxc, "--emit=ast-dot", source], stdout=subprocess.PIPE, check=True)
    graph = run.stdout.decode("latin-1")
    nodes = {
        number: _leaf(_unescaped(label)) if box else Node(label)
        for number, label, box in NODE.findall(graph)
    }
    for parent, child in EDGE.findall(graph):
        nodes[parent].children.append(nodes[child])
    return nodes["0"]


def parameters(function: Node) -> list[Node]:
    return function.children[0 if function.label == "lambda" else 1].children


def body(function: Node) -> list[Node]:
    return function.children[1 if function.label == "lambda" else 2:]


def has_function(node: Node) -> bool:
    return node.label in FUNCTIONS or any(map(has_function, node.children))


def methods(klass: Node) -> dict[str, Node]:
    return {each.children[0].text: each for each in klass.children if each.label == "method"}


def superclass(klass: Node) -> Node | None:
    return next((each.children[0] for each in klass.children if each.label == "<"), None)


def _unescaped(label: str) -> str:
    return re.sub(r"\\(.)", lambda escape: "\n" if escape[1] == "n" else escape[1], label)


def _leaf(text: str) -> Node:
    if text.startswith('"'):
        return Node("string", text=text[1:-1])
    label = "number" if text[0].isdigit() else text if text in KEYWORDS else "name"
    return Node(label, text=text)
