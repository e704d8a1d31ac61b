"""Prints each kind of program that the given loxc does not both optimise and deoptimise."""
import sys
from pathlib import Path

sys.path[:0] = map(str, Path(__file__).resolve().parents[1:3])

from compare import Loxc  # noqa: E402
from generator.program import generate, kinds  # noqa: E402
from harness.modes import TIMEOUT_SECONDS, Mode, jit_at  # noqa: E402

loxc = Loxc(Path(sys.argv[1]), Mode("logged", jit_at(2, "--jit-log")))
for kind in kinds(book_only=False):
    logs = (loxc.run(generate(seed, kind=kind), TIMEOUT_SECONDS).stderr for seed in range(10))
    if not any("] optimised " in log and "] deoptimised " in log for log in logs):
        print(kind)
