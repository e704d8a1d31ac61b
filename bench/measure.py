"""Runs programs on implementations, interleaved, and keeps the best time of each pair."""
import os
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path


class Failure(Exception):
    """A run that does not count, and why."""


@dataclass(frozen=True)
class Program:
    source: Path
    input: Path | None = None

    @property
    def name(self) -> str:
        return (self.input or self.source).stem

    @property
    def expected_output(self) -> Path:
        return (self.input or self.source).with_suffix(".out")

    @property
    def uses_extensions(self) -> bool:
        return self.source.parent.name == "extended"


@dataclass(frozen=True)
class Implementation:
    name: str
    command: list[str]
    suffix: str = ".lox"
    has_extensions: bool = True
    ahead_of_time: bool = False

    def can_run(self, program: Program) -> bool:
        return program.source.with_suffix(self.suffix).exists() and (
            self.has_extensions or not program.uses_extensions
        )

    def prepare(self, program: Program, scratch: Path) -> list[str]:
        """The command to time. Compiling an executable is not part of it."""
        command = [*self.command, str(program.source.with_suffix(self.suffix))]
        if not self.ahead_of_time:
            return command
        executable = str(scratch / program.name)
        if subprocess.run([*command, "-o", executable]).returncode != 0:
            raise Failure("does not compile")
        return [executable]


@dataclass(frozen=True)
class Measurement:
    seconds: float
    megabytes: float


# What each implementation, by name, made of one program.
Row = dict[str, Measurement | Failure]


def race(program: Program, implementations: list[Implementation], runs: int, scratch: Path) -> Row:
    """Takes turns, so that a drift in the machine's speed falls on every implementation alike."""
    row: Row = {}
    commands: dict[str, list[str]] = {}
    for implementation in [each for each in implementations if each.can_run(program)] * runs:
        name = implementation.name
        best = row.get(name)
        if isinstance(best, Failure):
            continue
        try:
            if name not in commands:
                commands[name] = implementation.prepare(program, scratch)
            latest = _measure(commands[name], program, scratch)
        except Failure as failure:
            row[name] = failure
            continue
        if best is None or latest.seconds < best.seconds:
            row[name] = latest
    return row


def _measure(command: list[str], program: Program, scratch: Path) -> Measurement:
    # A child's peak memory starts from its parent's, so the parent is GNU time, which is tiny.
    usage = scratch / "usage"
    with open(program.input or os.devnull, "rb") as source:
        start = time.perf_counter()
        run = subprocess.run(
            ["time", "--format=%M", f"--output={usage}", *command],
            stdin=source,
            stdout=subprocess.PIPE,
        )
        seconds = time.perf_counter() - start
    if run.returncode != 0:
        raise Failure(f"exit {run.returncode}")
    if _lines(run.stdout) != _lines(program.expected_output.read_bytes()):
        raise Failure("wrong output")
    return Measurement(seconds, int(usage.read_text()) / 1024)


def _lines(output: bytes) -> list[bytes]:
    """Rounds each fraction to the six digits that clox prints."""

    def rounded(line: bytes) -> bytes:
        try:
            return b"%g" % float(line) if b"." in line else line
        except ValueError:
            return line

    return [rounded(line) for line in output.splitlines()]
