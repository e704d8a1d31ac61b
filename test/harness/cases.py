"""Reads a language test: its programs, and the outcome that their comments promise.

docs/testing.md lists the comments.
"""
import difflib
import re
import shlex
from dataclasses import dataclass, field
from fnmatch import fnmatch

from harness.modes import Mode, Outcome

COMPILE_ERROR = 65
RUNTIME_ERROR = 70

CASE_HEADER = re.compile(r"^//--- (.+)$", re.MULTILINE)
REPETITION = re.compile(r"<<(\d+):(.*?)>>")
DIRECTIVE = re.compile(
    r"// (?P<key>expect(?: error| runtime error)?|caller|stderr|status|stdin|args|flags|skip)"
    r"(?: in (?P<function>\S+)| (?P<first>\d+)(?:-(?P<last>\d+))?)?:(?: (?P<value>.*))?$"
)


@dataclass
class Case:
    name: str
    source: str
    flags: list[str] = field(default_factory=list)
    args: list[str] = field(default_factory=list)
    skipped_modes: list[str] = field(default_factory=list)
    stdin: str = ""
    stdout: str = ""
    stderr: str = ""
    status: int = 0

    def runs_in(self, mode: Mode) -> bool:
        return not any(fnmatch(mode.name, pattern) for pattern in self.skipped_modes)

    def faults(self, outcome: Outcome) -> list[str]:
        """How the outcome departs from the expected one, as lines of a report."""
        if outcome.status is None:
            return ["timed out"]
        report = _compare("stdout", self.stdout, outcome.stdout)
        report += _compare("stderr", self.stderr, outcome.stderr)
        if outcome.status != self.status:
            report.append(f"exit status {outcome.status}, expected {self.status}")
        return report


def read_cases(text: str) -> list[Case]:
    """Splits a file at its `//--- name` lines. What precedes the first is part of every case."""
    prelude, *rest = CASE_HEADER.split(text)
    if not rest:
        return [_read_case("main", prelude)]
    cases = []
    padding = ""  # Keeps each line at the number that it has in the file.
    for name, body in zip(rest[::2], rest[1::2]):
        cases.append(_read_case(name, prelude + padding + body))
        padding += "\n" * body.count("\n")
    return cases


def _read_case(name: str, template: str) -> Case:
    case = Case(name, REPETITION.sub(_repeat, template))
    callers: dict[int, str] = {}
    for number, line in enumerate(case.source.split("\n"), 1):
        if not (match := DIRECTIVE.search(line)):
            continue
        value = match["value"] or ""
        match match["key"]:
            case "expect":
                case.stdout += f"{value}\n"
            case "expect error":
                case.stderr += f"[line {number}] {value}\n"
                case.status = COMPILE_ERROR
            case "expect runtime error":
                case.stderr += f"{value}\n[line {number}] in {match['function'] or 'script'}\n"
                case.status = RUNTIME_ERROR
            case "caller":
                for depth in range(int(match["first"]), int(match["last"] or match["first"]) + 1):
                    callers[depth] = f"[line {number}] in {value}\n"
            case "stderr":
                case.stderr += f"{value}\n"
            case "status":
                case.status = int(value)
            case "stdin":
                case.stdin += f"{value}\n"
            case "args":
                case.args += shlex.split(value)
            case "flags":
                case.flags += shlex.split(value)
            case "skip":
                case.skipped_modes += value.split()
    case.stderr += "".join(callers[depth] for depth in sorted(callers))
    if not (case.stdout or case.stderr or case.status):
        raise ValueError(f"case '{name}' expects nothing")
    return case


def _repeat(match: re.Match[str]) -> str:
    text = match[2].replace("\\n", "\n")
    return "".join(text.replace("$", str(index)) for index in range(int(match[1])))


def _compare(stream: str, expected: str, actual: str) -> list[str]:
    """Compares exactly, except that `{{...}}` in the expected text is a regular expression."""
    pieces = re.split(r"\{\{(.*?)\}\}", expected)
    pieces[::2] = [re.escape(literal) for literal in pieces[::2]]
    if re.fullmatch("".join(pieces), actual):
        return []
    diff = difflib.unified_diff(
        expected.split("\n"), actual.split("\n"), f"expected {stream}", stream, lineterm="", n=1
    )
    return [line[:200] for line in diff][:40]
