"""Runs one program in several modes, with the VM as the reference."""
import tempfile
from dataclasses import dataclass
from pathlib import Path
from random import Random

from harness.modes import MODES, TIMEOUT_SECONDS, Invocation, Mode, Outcome, jit_at

REFERENCE = MODES["vm"]
THRESHOLDS = (1, 2, 3, 5, 8, 13, 30, 100)


def choose_modes(seed: int, jit_runs: int, executables: float) -> list[Mode]:
    """Different seeds get different thresholds, which covers more than one seed run at all."""
    random = Random(seed)
    modes = [MODES["vm-stress"]]
    for threshold in random.sample(THRESHOLDS, jit_runs):
        flags = jit_at(threshold, *(["--gc-stress"] if random.random() < 0.3 else []))
        if random.random() < 0.1:
            flags = tuple(flag for flag in flags if flag != "--jit-sync")
        modes.append(Mode(" ".join(flags), flags))
    if random.random() < executables:
        modes.append(MODES["exe"])
    return modes


@dataclass(frozen=True)
class Runner:
    loxc: Path

    def run(self, mode: Mode, program: str, timeout: float = TIMEOUT_SECONDS) -> Outcome:
        with tempfile.NamedTemporaryFile("w", suffix=".lox") as file:
            file.write(program)
            file.flush()
            return mode.run(self.loxc, Invocation(Path(file.name), timeout=timeout))

    def still_disagrees(self, mode: Mode, original: Outcome, program: str) -> bool:
        """For the reducer. An edit that adds an error or an endless loop is refused cheaply."""
        expected = self.run(REFERENCE, program, timeout=1)
        same_error = expected.stderr.partition("\n")[0] == original.stderr.partition("\n")[0]
        usable = expected.status == 0 or (is_comparable(expected) and same_error)
        return usable and self.run(mode, program, timeout=10) != expected


def is_comparable(outcome: Outcome) -> bool:
    """The modes may run out of stack or memory at different points."""
    exhausted = outcome.stderr.startswith(("Stack overflow.", "Out of memory."))
    return outcome.status in (0, 70) and not exhausted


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
