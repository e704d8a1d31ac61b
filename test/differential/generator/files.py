"""A program of several files is one text, so that it is laid out, shown and reduced as any other.

The main file comes first. A line `//--- PATH` starts each of the others.
"""
import re
from pathlib import Path

MAIN = "main.lox"
_HEADING = re.compile(r"^//--- (\S+)\n", re.MULTILINE)


def join_files(main: str, others: dict[str, str]) -> str:
    return "\n".join([main, *(f"//--- {path}\n{text}" for path, text in others.items())])


def split_files(text: str) -> dict[str, str]:
    main, *rest = _HEADING.split(text)
    return {MAIN: main, **dict(zip(rest[::2], rest[1::2]))}


def write_files(text: str, folder: Path) -> Path:
    """Returns the path of the main file."""
    for name, contents in split_files(text).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(contents)
    return folder / MAIN
