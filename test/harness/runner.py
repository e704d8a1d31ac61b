"""Calls `loxc --test --extended`, which alone reads the comments of the language tests."""
import subprocess
from collections.abc import Sequence
from pathlib import Path

from harness.modes import DEEP_STACK_NOTICE, TIMEOUT_SECONDS, Mode

AS_EXECUTABLE = Path(__file__).with_name("as-executable")


def command_of(loxc: Path, mode: Mode) -> list[str]:
    """The words that run a program in the mode, once its path is added."""
    wrapper = [str(AS_EXECUTABLE)] if mode.ahead_of_time else []
    return [*wrapper, str(loxc), *mode.flags, *(["--verify"] if mode.verifies else [])]


def run_tests(
    loxc: Path, path: Path, scratch: Path, command: Sequence[str], mode: str = "", noise: str = ""
) -> subprocess.CompletedProcess[str]:
    """Runs the programs at `path` one by one. `noise` matches error output that does not count."""
    ignored = "|".join(filter(None, [DEEP_STACK_NOTICE.pattern, noise]))
    flags = ["--jobs=1", f"--timeout={TIMEOUT_SECONDS}", f"--ignore-stderr={ignored}"]
    scratch.mkdir(parents=True, exist_ok=True)
    return subprocess.run(
        [*_runner(loxc, scratch), *flags, f"--mode={mode}", str(path), *command],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        cwd=scratch,
    )


def list_programs(loxc: Path, path: Path, scratch: Path) -> list[Path]:
    """A file for each program at `path`, which is also a test of that program alone."""
    listing = subprocess.check_output([*_runner(loxc, scratch), "--list", str(path)], text=True)
    return [Path(line) for line in listing.splitlines()]


def _runner(loxc: Path, scratch: Path) -> list[str]:
    return [str(loxc), "--test", "--extended", f"--scratch={scratch}"]
