"""Runs programs on implementations, interleaved, and keeps the lowest cost of each pair."""
import os
import re
import resource
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from implementations import Failure, Implementation, Program


@dataclass(frozen=True)
class Measurement:
    cost: float  # In the unit of the meter that took it.
    megabytes: float | None = None


@dataclass(frozen=True)
class Meter:
    """A way to put a cost on a run. `measure` is given a command and a file that it may write."""

    title: str
    cost_format: str
    tool: str
    measure: Callable[[list[str], Program, Path], Measurement]

    def obstacle(self) -> str | None:
        """Why it cannot measure on this machine, if it cannot."""
        if shutil.which(self.tool):
            return None
        return f"measuring needs the package '{self.tool}', which is missing"


# What each implementation, by name, made of one program.
Row = dict[str, Measurement | Failure]


def race(program: Program, implementations: list[Implementation], meter: Meter, runs: int) -> Row:
    """Takes turns, so that a drift in the machine's speed falls on every implementation alike."""
    row: Row = {}
    commands: dict[str, list[str]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        for implementation in [each for each in implementations if each.can_run(program)] * runs:
            name = implementation.name
            best = row.get(name)
            if isinstance(best, Failure):
                continue
            try:
                if name not in commands:
                    folder = Path(tempfile.mkdtemp(dir=scratch))
                    commands[name] = implementation.prepare(program, folder)
                latest = meter.measure(commands[name], program, Path(scratch, "usage"))
            except Failure as failure:
                row[name] = failure
                continue
            if best is None or latest.cost < best.cost:
                row[name] = latest
    return row


def _timer(clock: Callable[[], float]) -> Callable[[list[str], Program, Path], Measurement]:
    def measure(command: list[str], program: Program, usage: Path) -> Measurement:
        # A child's peak memory starts from its parent's, so the parent is GNU time, which is tiny.
        start = clock()
        output = _run(["time", "--format=%M", f"--output={usage}", *command], program)
        seconds = clock() - start
        _check(output, program)
        return Measurement(seconds, int(usage.read_text()) / 1024)

    return measure


def _children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def _count_instructions(command: list[str], program: Program, profile: Path) -> Measurement:
    callgrind = ["valgrind", "--tool=callgrind", "--quiet", f"--callgrind-out-file={profile}"]
    _check(_run([*callgrind, *command], program), program)
    total = re.search(rb"^summary: (\d+)", profile.read_bytes(), re.MULTILINE)
    if not total:
        raise Failure("no count")
    return Measurement(int(total[1]) / 1e6)


WALL_TIME = Meter("Time", "{:.3f} s", "time", _timer(time.perf_counter))
CPU_TIME = Meter("CPU time", "{:.3f} s", "time", _timer(_children_cpu_seconds))
INSTRUCTIONS = Meter("Instructions", "{:,.1f} M", "valgrind", _count_instructions)


def _run(command: list[str], program: Program) -> bytes:
    with open(program.input or os.devnull, "rb") as source:
        run = subprocess.run(command, stdin=source, stdout=subprocess.PIPE)
    if run.returncode != 0:
        raise Failure(f"exit {run.returncode}")
    return run.stdout


def _check(output: bytes, program: Program) -> None:
    lines, expected = output.splitlines(), program.expected_output.read_bytes().splitlines()
    if len(lines) != len(expected) or not all(map(_agree, lines, expected)):
        raise Failure("wrong output")


def _agree(line: bytes, expected: bytes) -> bool:
    """Either may be a number of which clox printed only six digits."""
    if b"e+" in expected and line.lstrip(b"-").isdigit():
        return b"%g" % float(line) == expected
    return line in (expected, _rounded(expected)) or _rounded(line) == expected


def _rounded(line: bytes) -> bytes:
    try:
        return b"%g" % float(line) if b"." in line else line
    except ValueError:
        return line
