"""Shrinks a Lox program for as long as it keeps showing a fault."""
import re
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator

from generator.tokens import closes, opens, tokens

# The text from one offset to another, and what to put in its place.
Edit = tuple[int, int, str]

BLOCK_COMMENT = re.compile(r" /\*.*?\*/", re.DOTALL)
# A break inside a statement. The generator indents what follows one.
CONTINUATION = re.compile(r"(?<![;{}])\n +")

VALUE = re.compile(r" *(?:return|print|throw|[\w. ]+ [-+*/%]?=) (.*);\n", re.DOTALL)


def reduce(program: str, is_faulty: Callable[[str], bool]) -> str:
    """Expects each statement to start a line, and works best with every parenthesis written."""
    if (bare := BLOCK_COMMENT.sub("", program)) != program and is_faulty(bare):
        program = bare
    if (joined := CONTINUATION.sub(" ", program)) != program and is_faulty(joined):
        program = joined
    rejected = set()
    while True:
        start_size = len(program)
        for edits in (
            _drop_statements, _open_blocks, _join_lines, _simplify_values, _simplify_operands
        ):
            # Edits come from the last to the first, because uses must go before declarations.
            limit = len(program)
            while True:
                for start, end, text in sorted(edits(program), key=lambda edit: -edit[1]):
                    candidate = program[:start] + text + program[end:]
                    if end > limit or len(candidate) >= len(program) or candidate in rejected:
                        continue
                    if is_faulty(candidate):
                        program, limit = candidate, start + len(text)
                        break
                    rejected.add(candidate)
                else:
                    break
        if len(program) == start_size:
            return program


def _pairs(program: str) -> Iterator[tuple[int, int]]:
    """The offsets of each opening bracket and its partner."""
    opened: list[int] = []
    for token in tokens(program):
        if closes(token[0]) and opened:
            yield opened.pop(), token.start()
        if opens(token[0]):
            opened.append(token.end() - 1)


def _statements(program: str) -> Iterator[tuple[int, int]]:
    """From the start of each line to the first end of a line that leaves no bracket open."""
    breaks = {match.start() for match in CONTINUATION.finditer(program)}
    ends = [match.end() for match in re.finditer("\n", program) if match.start() not in breaks]
    pairs = sorted(_pairs(program))
    for start, end in zip([0, *ends], ends):
        if program[start:end].lstrip().startswith("}"):
            continue
        for opening, closing in pairs[bisect_left(pairs, (start, 0)):]:
            if opening >= end:
                break
            if closing >= end:
                end = ends[bisect_right(ends, closing)]
        yield start, end


def _join_lines(program: str) -> Iterator[Edit]:
    return ((*match.span(), " ") for match in CONTINUATION.finditer(program))


def _drop_statements(program: str) -> Iterator[Edit]:
    return ((start, end, "") for start, end in _statements(program))


def _open_blocks(program: str) -> Iterator[Edit]:
    """Replaces a statement of several lines with those between its first and last.

    One with an `else` or a `catch` may also be replaced with any one of its blocks.
    """
    for start, end in _statements(program):
        if inner := program[start:end].splitlines(keepends=True)[1:-1]:
            body = "".join(line.removeprefix("  ") for line in inner)
            margin = " " * (len(inner[0]) - len(inner[0].lstrip()) - 2)
            for block in re.split(rf"(?m)^(?:{margin[2:]}|{margin})\}} (?:else|catch) .*\n", body):
                yield start, end, block


def _simplify_values(program: str) -> Iterator[Edit]:
    """Replaces what a statement stores, prints or returns with a constant or a part of it."""
    for start, end in _statements(program):
        if match := VALUE.fullmatch(program[start:end]):
            parts = [match[1][opening + 1:closing] for opening, closing in _pairs(match[1])]
            for text in ["1", *filter(None, parts[-3:])]:
                yield start + match.start(1), start + match.end(1), text


def _simplify_operands(program: str) -> Iterator[Edit]:
    """Replaces an expression in parentheses with a constant, or with one of its own operands."""
    pairs = list(_pairs(program))
    for start, end in pairs:
        if program[start] != "(":
            continue
        # The parentheses of a call or of a statement have to stay.
        stay = re.search(r"([\w)\]]|\b(if|while|for|fun) )$", program[max(0, start - 6):start])
        operands = [
            program[opening:closing + 1]
            for opening, closing in pairs
            if start < opening < end and program[opening] == "("
        ]
        words = re.findall(r"\b[a-z]\w*", program[start:end])
        for text in ["1", *words[:2], *operands[-2:]]:
            yield start, end + 1, f"({text})" if stay else text
