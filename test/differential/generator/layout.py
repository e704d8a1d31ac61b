"""Lays out Lox text, without changing what it means.

Writers put one statement on a line and parentheses around every operation, and need not know the
grammar. What they leave to this module is then exercised by all of them.
"""
import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum, auto

from generator.dice import Dice
from generator.tokens import closes, opens, tokens

# A line break in one is indented as any other in a statement is.
COMMENTS = ["/**/", "/* a */", "/***/", "/* /* ' \" ( */", "/*/ // */", "/* two\nlines */"]


class Precedence(IntEnum):
    COMMA = auto()
    ASSIGNMENT = auto()
    CONDITIONAL = auto()
    OR = auto()
    AND = auto()
    EQUALITY = auto()
    COMPARISON = auto()
    TERM = auto()
    FACTOR = auto()
    UNARY = auto()
    CALL = auto()
    PRIMARY = auto()


INFIX = {
    operator: precedence
    for precedence, operators in {
        Precedence.COMMA: ",",
        Precedence.ASSIGNMENT: "= += -= *= /= %=",
        Precedence.CONDITIONAL: "? :",
        Precedence.OR: "or",
        Precedence.AND: "and",
        Precedence.EQUALITY: "== !=",
        Precedence.COMPARISON: "< <= > >=",
        Precedence.TERM: "+ -",
        Precedence.FACTOR: "* / %",
        Precedence.CALL: ". ( [",
    }.items()
    for operator in operators.split()
}
GROUPS_RIGHT = (Precedence.ASSIGNMENT, Precedence.CONDITIONAL, Precedence.UNARY)
# The last two are names in a program that declares them.
WORDS_BEFORE_OPERANDS = {"and", "or", "print", "return", "else", "in", "throw"}
STATEMENT_BOUNDARIES = ("", ";", "{", "}", "else")


def indent(text: str) -> str:
    lines = []
    depth = 0
    for line in filter(None, map(str.strip, text.split("\n"))):
        lines.append("  " * (depth - line.startswith("}")) + line + "\n")
        depth += line.count("{") - line.count("}")
    return "".join(lines)


def break_lines(text: str, dice: Dice, rate: float, before_operators: bool) -> str:
    """A break before an operator can end an entry of the REPL early. One after it cannot."""
    def broken(token: re.Match[str]) -> str:
        if token[0] not in INFIX or not dice.chance(rate):
            return token[0]
        gap = _line_break(token)
        return gap + token[0] if before_operators and dice.chance(0.5) else token[0] + gap

    return re.sub(r" +\n", "\n", _replace_tokens(text, broken))


def add_comments(text: str, dice: Dice, rate: float) -> str:
    """Puts block comments between the tokens of a line."""
    def commented(token: re.Match[str]) -> str:
        if not text.startswith(" ", token.end()) or not dice.chance(rate):
            return token[0]
        return token[0] + " " + dice.choice(COMMENTS).replace("\n", _line_break(token))

    return _replace_tokens(text, commented)


def _line_break(token: re.Match[str]) -> str:
    line = token.string[token.string.rfind("\n", 0, token.start()) + 1:token.end()]
    return "\n" + " " * (len(line) - len(line.lstrip()) + 4)


def _replace_tokens(text: str, replacement: Callable[[re.Match[str]], str]) -> str:
    pieces = []
    offset = 0
    for token in tokens(text):
        pieces += [text[offset:token.start()], replacement(token)]
        offset = token.end()
    return "".join(pieces) + text[offset:]


@dataclass
class _Bracket:
    """An open bracket, and the loosest operator that has appeared directly inside it."""

    offset: int
    is_grouping: bool
    needs: Precedence  # The loosest that the operator on its left takes with no parentheses.
    loosest: Precedence = Precedence.PRIMARY


def drop_parentheses(text: str) -> str:
    """Removes the parentheses that precedence makes needless. Every token keeps its line."""
    found = list(tokens(text))
    words = ["", *(token[0] for token in found), ""]
    declared = {name for before, name in zip(words, words[1:]) if before in ("var", "fun")}
    keywords = WORDS_BEFORE_OPERANDS - declared
    characters = list(text)
    brackets = [_Bracket(0, False, Precedence.PRIMARY)]
    needs = Precedence.ASSIGNMENT
    for token, before, word, after in zip(found, words, words[1:], words[2:]):
        operator = _operator(before, word, keywords)
        if operator:
            brackets[-1].loosest = min(brackets[-1].loosest, operator)
        if closes(word) and len(brackets) > 1:
            inner = brackets.pop()
            if inner.is_grouping and inner.loosest >= max(inner.needs, _needed_before(after)):
                characters[inner.offset] = characters[token.start()] = ""
                brackets[-1].loosest = min(brackets[-1].loosest, inner.loosest)
        if opens(word):
            is_grouping = word == "(" and not operator and before not in STATEMENT_BOUNDARIES
            brackets.append(_Bracket(token.start(), is_grouping, needs))
        needs = _needed_after(word, operator)
    return "".join(characters)


def _operator(before: str, word: str, keywords: set[str]) -> Precedence | None:
    """The parenthesis after `if`, `while`, `for`, `catch` or `fun` counts as a call's: it stays."""
    ends_operand = before[-1:].isalnum() or before[-1:] in (")", "]", "}", '"', "'", "_")
    if ends_operand and before not in keywords:
        return INFIX.get(word)
    return Precedence.UNARY if word in ("-", "!") else None


def _needed_after(word: str, operator: Precedence | None) -> Precedence:
    if not operator or word in ("(", "[", ",", "?"):
        return Precedence.ASSIGNMENT
    return operator if operator in GROUPS_RIGHT else Precedence(operator + 1)


def _needed_before(word: str) -> Precedence:
    if word == "(":  # `(o.f)(x)` looks `f` up sooner than `o.f(x)` does.
        return Precedence.PRIMARY
    if word not in INFIX or word in (",", ":"):
        return Precedence.ASSIGNMENT
    return Precedence(INFIX[word] + 1) if INFIX[word] in GROUPS_RIGHT else INFIX[word]
