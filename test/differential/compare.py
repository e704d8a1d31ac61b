"""Runs one program in several ways, with the VM as the reference."""
import os
import re
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import chdir, contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from generator.dice import Dice
from generator.files import write_files
from generator.program import TYPED, Program
from generator.scenarios.library import EXIT_STATUSES
from harness.modes import MODES, Invocation, Mode, Outcome, jit_at

# Every program gets this file as its standard input, and its path as an argument.
INPUT = Path(__file__).resolve().parent / "Inputs/input.txt"
CLOX_TRACE = re.compile(r"^\[line \d+\] in ", re.MULTILINE)
# How many times more often a program that is written for executables is compiled to one.
EXECUTABLE_BIAS = 10


@dataclass(frozen=True)
class Loxc:
    """One mode of loxc. Given the parenthesised text, it is a check on the parser's precedence."""

    path: Path
    mode: Mode
    parenthesised: bool = False

    @property
    def name(self) -> str:
        return "every parenthesis" if self.parenthesised else self.mode.name

    def run(self, program: Program, timeout: float) -> Outcome:
        text = program.parenthesised if self.parenthesised else program.text
        flags = (*program.flags, *(_verification(self.path) if self.mode.verifies else ()))
        loxc = self.path.absolute()
        # Traces name imported files, so every run must reach them by the same relative paths.
        with _source_files(text) as main, chdir(main.parent):
            if program.is_repl:
                # The flag takes the place of the file.
                run = Invocation(Path("--repl"), flags, stdin=main.read_text(), timeout=timeout)
            else:
                stdin = INPUT.read_bytes().decode()
                run = Invocation(Path(main.name), flags, [str(INPUT)], stdin, timeout)
            return self.mode.run(loxc, run)

    def agrees(self, expected: Outcome, actual: Outcome) -> bool:
        return actual == expected


@dataclass(frozen=True)
class Oracle:
    """Another interpreter of book Lox, which takes the file as its last argument."""

    command: list[str]
    name = "the oracle"

    def run(self, program: Program, timeout: float) -> Outcome:
        with _source_files(program.text) as path, subprocess.Popen(
            [*self.command, str(path)], stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE, text=True, errors="backslashreplace", start_new_session=True,
        ) as run:
            try:
                stdout, stderr = run.communicate(timeout=timeout)
            except subprocess.TimeoutExpired:
                return Outcome("", "", None)
            finally:
                # The command may be a script, whose interpreter would outlive it.
                if run.returncode is None:
                    with suppress(ProcessLookupError):
                        os.killpg(run.pid, signal.SIGKILL)
        # C's printf shows the sign of a NaN, which depends on the compiler and the processor.
        return Outcome(stdout.replace("-nan\n", "nan\n"), stderr, run.returncode)

    def agrees(self, expected: Outcome, actual: Outcome) -> bool:
        """Error text counts only if it has a trace in the form of clox's."""
        if not CLOX_TRACE.search(actual.stderr):
            actual = replace(actual, stderr=expected.stderr)
        return actual == expected


Rival = Loxc | Oracle


def choose_rivals(
    loxc: Path, program: Program, seed: int, jit_runs: int, executables: float
) -> list[Loxc]:
    """Different seeds get different thresholds, which covers more than one seed run at all."""
    dice = Dice(f"modes {seed}")
    share = executables * (EXECUTABLE_BIAS if program.for_executables else 1)
    is_compiled = dice.chance(share) and not program.is_repl
    modes = [MODES["vm-stress"]] if program.bears_stress else []
    for threshold in dice.sample(program.thresholds, min(jit_runs, len(program.thresholds))):
        stress = ["--gc-stress"] if program.bears_stress and dice.chance(0.3) else []
        flags = jit_at(threshold or 1, *stress)
        if threshold is None:
            flags = _without("--jit-threshold", flags)
        if program.lingers or dice.chance(0.03):
            flags = _without("--jit-sync", flags)
        modes.append(Mode(" ".join(flags), flags))
    if is_compiled:
        modes += [MODES["exe"], MODES["exe-unverified"]]
        if program.bears_stress and dice.chance(0.3):
            modes[-1] = replace(modes[-1], name="exe-unverified-stress", flags=("--gc-stress",))
    rivals = [Loxc(loxc, mode) for mode in modes]
    if program.kind in (TYPED, "arithmetic"):
        rivals.append(Loxc(loxc, MODES["vm"], parenthesised=True))
    return rivals


def still_disagrees(
    reference: Loxc, rival: Rival, program: Program, original: Outcome, text: str
) -> bool:
    """For the reducer. An edit that adds an error or an endless loop is refused cheaply."""
    program = replace(program, parenthesised=text)
    expected = reference.run(program, timeout=1)
    same_error = expected.stderr.partition("\n")[0] == original.stderr.partition("\n")[0]
    is_clean = expected.status == 0 and not expected.stderr
    usable = is_clean or (is_comparable(expected) and same_error)
    return usable and not rival.agrees(expected, rival.run(program, timeout=10))


def is_comparable(outcome: Outcome) -> bool:
    """A generated program compiles and ends, and never for want of stack or memory."""
    refused = re.search(
        r"^(Stack overflow\.|Out of memory\.|\[line \d+\] Error)", outcome.stderr, re.MULTILINE
    )
    return outcome.status in EXIT_STATUSES and not refused


def describe(expected: Outcome, actual: Outcome) -> str:
    if actual.status is None:
        return "timed out"
    if actual.status != expected.status:
        return f"exit status {actual.status}, not {expected.status}: {actual.stderr[:200]!r}"
    wanted, got = ([*(run.stdout + run.stderr).split("\n"), None] for run in (expected, actual))
    for number, (right, wrong) in enumerate(zip(wanted, got), 1):
        if right != wrong:
            return f"line {number} of the output is {wrong!r:.100}, not {right!r:.100}"
    return "the same text on different streams"


@cache
def _verification(loxc: Path) -> tuple[str, ...]:
    """The flag that makes loxc check itself, unless this is a release that lacks it."""
    usage = subprocess.run([loxc, "--help"], capture_output=True, text=True).stdout
    return ("--verify",) if "--verify" in usage else ()


def _without(prefix: str, flags: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(flag for flag in flags if not flag.startswith(prefix))


@contextmanager
def _source_files(text: str) -> Iterator[Path]:
    """Gives the main file, in a new folder that also takes whatever the program writes."""
    with tempfile.TemporaryDirectory(prefix="loxc-") as folder:
        yield write_files(text, Path(folder))
