"""The `--loxc` option, which every command in this folder has."""
import shutil
from argparse import ArgumentParser
from pathlib import Path

DEFAULT = Path(__file__).resolve().parent.parent / "build/loxc"


def add_loxc_option(parser: ArgumentParser) -> None:
    parser.add_argument("--loxc", default=str(DEFAULT), help="default: build/loxc")


def require_loxc(parser: ArgumentParser, loxc: str) -> None:
    """Apart from parsing, because a command that only lists or prints needs no build."""
    if not shutil.which(loxc):
        parser.error(f"cannot run {loxc}; scripts/run --version builds it")
