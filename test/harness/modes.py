"""The ways to run a Lox program, all of which must give the same outcome."""
import re
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

# Only catches a hang: nothing that a test runs comes near it.
TIMEOUT_SECONDS = 120.0
# What ASan says when an error leaves more than 64 MiB of stack at once, as a stack overflow does.
DEEP_STACK_NOTICE = re.compile(r"==\d+==WARNING: ASan is ignoring requested .*\n.*\n.*\n")


@dataclass(frozen=True)
class Outcome:
    """All that a run shows to the outside. `status` is None if it never ended."""

    stdout: str
    stderr: str
    status: int | None


@dataclass(frozen=True)
class Invocation:
    """A program with its compiler flags, arguments and input."""

    path: Path
    flags: Sequence[str] = ()
    args: Sequence[str] = ()
    stdin: str = ""
    timeout: float = TIMEOUT_SECONDS


@dataclass(frozen=True)
class Mode:
    name: str
    flags: tuple[str, ...] = ()
    ahead_of_time: bool = False
    verifies: bool = True  # Whether whoever runs it is to add --verify.

    @property
    def needs_llvm(self) -> bool:
        return self.ahead_of_time or "--backend=jit" in self.flags

    def run(self, loxc: Path, program: Invocation) -> Outcome:
        command = [str(loxc), *self.flags, *program.flags]
        if not self.ahead_of_time:
            return _capture([*command, str(program.path), *program.args], program)
        with tempfile.TemporaryDirectory(prefix="loxc-") as folder:
            executable = f"{folder}/program"
            compiled = _capture([*command, str(program.path), "-o", executable], program)
            if compiled != Outcome("", "", 0):
                return compiled
            return _capture([executable, *program.args], program)


def jit_at(threshold: int, *flags: str) -> tuple[str, ...]:
    """The flags that optimise at the given heat, repeatably."""
    return ("--backend=jit", f"--jit-threshold={threshold}", "--jit-sync", *flags)


MODES = {
    mode.name: mode
    for mode in (
        Mode("vm", ("--backend=vm",)),
        Mode("vm-stress", ("--backend=vm", "--gc-stress")),
        Mode("jit", ("--backend=jit",)),
        Mode("jit-1", jit_at(1)),
        Mode("jit-1-stress", jit_at(1, "--gc-stress")),
        Mode("jit-5", jit_at(5)),
        Mode("exe", ahead_of_time=True),
        # The checks that --verify adds to an executable change what is optimised around them.
        Mode("exe-unverified", ahead_of_time=True, verifies=False),
    )
}
USUAL_MODES = [name for name, mode in MODES.items() if mode.verifies]


def parse_modes(names: str) -> list[Mode]:
    """Reads a comma-separated list of names from MODES."""
    try:
        return [MODES[name] for name in names.split(",")]
    except KeyError as error:
        raise ValueError(f"no mode {error}; the modes are {', '.join(MODES)}") from None


def _capture(command: list[str], program: Invocation) -> Outcome:
    try:
        run = subprocess.run(
            command,
            input=program.stdin.encode(),
            capture_output=True,
            cwd=program.path.parent,
            timeout=program.timeout,
        )
    except subprocess.TimeoutExpired:
        return Outcome("", "", None)
    errors = DEEP_STACK_NOTICE.sub("", _decode(run.stderr))
    return Outcome(_decode(run.stdout), errors, run.returncode)


def _decode(output: bytes) -> str:
    return output.decode(errors="backslashreplace")
