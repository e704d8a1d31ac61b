"""Splits Lox text into tokens, well enough to lay it out and to reduce it."""
import re
from collections.abc import Iterator

# Of a single-quoted string: up to its end, or to the next expression in it.
_PIECE = r"(?:\\.|\$(?!\{)|[^'\\$])*(?:'|\$\{)"
_TOKEN = re.compile(
    rf""""[^"]*"|'{_PIECE}|//[^\n]*|/\*.*?\*/|\d+\.\d+|\w+|[-+*/%<>=!]=|\S""", re.DOTALL
)
_RESUMED_STRING = re.compile(r"\}" + _PIECE, re.DOTALL)


def tokens(text: str) -> Iterator[re.Match[str]]:
    """Leaves out comments. `'a${x}b${y}c'` is `'a${`, `x`, `}b${`, `y` and `}c'`."""
    braces: list[str] = []  # The tokens that opened those that are open.
    offset = 0
    while token := _TOKEN.search(text, offset):
        if token[0] == "}" and braces and braces.pop() != "{":
            token = _RESUMED_STRING.match(text, token.start()) or token
        offset = token.end()
        if token[0].endswith("{"):
            braces.append(token[0])
        if not token[0].startswith(("//", "/*")):
            yield token


def opens(word: str) -> bool:
    return word[-1] in "([{"


def closes(word: str) -> bool:
    """The text between two expressions in a string both closes and opens."""
    return word[0] in ")]}"
