"""Shrinks a Lox program for as long as it keeps showing a fault."""
import re
from collections.abc import Callable, Iterator

# The text from one offset to another, and what to put in its place.
Edit = tuple[int, int, str]

BRACKET = re.compile(r'"[^"]*"|//[^\n]*|[][(){}]')


def reduce(program: str, is_faulty: Callable[[str], bool]) -> str:
    """Expects one statement to a line, which is how the generator writes them."""
    rejected = set()
    while True:
        start_size = len(program)
        for edits in (_drop_statements, _open_blocks, _simplify_values, _simplify_operands):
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
    opened = []
    for match in BRACKET.finditer(program):
        if match[0] in "([{":
            opened.append(match.start())
        elif match[0] in ")]}" and opened:
            yield opened.pop(), match.start()


def _statements(program: str) -> Iterator[tuple[int, int]]:
    """From the start of each line to the end of the first line that leaves no bracket open."""
    pairs = sorted(_pairs(program))
    for line in re.finditer(r"^(?![ \t]*[}\n]).*\n", program, re.MULTILINE):
        start, end = line.span()
        for opening, closing in pairs:
            if start <= opening < end <= closing:
                end = program.find("\n", closing) + 1 or len(program)
        yield start, end


def _drop_statements(program: str) -> Iterator[Edit]:
    return ((start, end, "") for start, end in _statements(program))


def _open_blocks(program: str) -> Iterator[Edit]:
    """Replaces a statement of several lines with those between its first and last."""
    for start, end in _statements(program):
        if inner := program[start:end].splitlines(keepends=True)[1:-1]:
            yield start, end, "".join(line.removeprefix("  ") for line in inner)


def _simplify_values(program: str) -> Iterator[Edit]:
    """Replaces what a statement stores or returns with a constant."""
    for start, end in _statements(program):
        if match := re.fullmatch(r" *(?:return|[\w. ]+ =) (.*);\n", program[start:end], re.DOTALL):
            yield start + match.start(1), start + match.end(1), "1"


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
