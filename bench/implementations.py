"""The programs to run, and how each kind of implementation turns one into a command."""
import subprocess
from dataclasses import dataclass
from pathlib import Path

from javascript import Untranslatable, translate
from syntax import parse

SUITES_WITH_EXTENSIONS = {"extended", "long", "held_out", "library"}

# Like loxc, a C twin may not fuse a multiplication with an addition.
C_FLAGS = ["-O2", "-ffp-contract=off"]

# bun also reports the versions of node and V8 that it imitates.
ENGINE_VERSION = """(({ bun, webkit, node, v8 }) => bun
  ? `bun ${bun} (JavaScriptCore ${webkit.slice(0, 10)})`
  : `node ${node} (V8 ${v8})`)(process.versions)"""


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


@dataclass(frozen=True)
class Implementation:
    """One that is given the Lox source as it is."""

    name: str
    command: list[str]

    def can_run(self, program: Program) -> bool:
        return True

    def prepare(self, program: Program, scratch: Path) -> list[str]:
        """The command to measure. Translating or compiling beforehand is not part of it."""
        return [*self.command, str(program.source)]

    def version(self) -> str | None:
        return None


class BookLox(Implementation):
    def can_run(self, program: Program) -> bool:
        return program.source.parent.name not in SUITES_WITH_EXTENSIONS


class Executable(Implementation):
    def prepare(self, program: Program, scratch: Path) -> list[str]:
        return _compile([*self.command, str(program.source)], scratch)


class LuaTwin(Implementation):
    def can_run(self, program: Program) -> bool:
        return program.source.with_suffix(".lua").exists()

    def prepare(self, program: Program, scratch: Path) -> list[str]:
        return [*self.command, str(program.source.with_suffix(".lua"))]


class CTwin(Implementation):
    def can_run(self, program: Program) -> bool:
        return program.source.with_suffix(".c").exists()

    def prepare(self, program: Program, scratch: Path) -> list[str]:
        source = str(program.source.with_suffix(".c"))
        return _compile([*self.command, *C_FLAGS, source, "-lm"], scratch)

    def version(self) -> str:
        return f"{_first_line([*self.command, '--version'])}, with `{' '.join(C_FLAGS)}`"


@dataclass(frozen=True)
class Engine(Implementation):
    """node or bun, which is given the program's twin, or else a translation of it."""

    loxc: str

    def prepare(self, program: Program, scratch: Path) -> list[str]:
        if (twin := program.source.with_suffix(".js")).exists():
            return [*self.command, str(twin)]
        script = scratch / "program.cjs"
        try:
            script.write_text(translate(parse(self.loxc, program.source)))
        except subprocess.CalledProcessError:
            raise Failure("does not compile") from None
        except Untranslatable as error:
            raise Failure(str(error)) from None
        return [*self.command, str(script)]

    def version(self) -> str:
        return _first_line([*self.command, "-p", ENGINE_VERSION])


def _compile(command: list[str], scratch: Path) -> list[str]:
    executable = str(scratch / "program")
    if subprocess.run([*command, "-o", executable]).returncode != 0:
        raise Failure("does not compile")
    return [executable]


def _first_line(command: list[str]) -> str:
    run = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    return run.stdout.partition("\n")[0] if run.returncode == 0 and run.stdout else "unknown"
