"""Checks from --jit-log that each program in a folder of language tests does what it is there for.

  check_assumptions.py LOXC FOLDER SCRATCH

In the mode jit-1, a program must be optimised and then deoptimised. These comments change that:

  // optimised code: stays   The code is right with no exit, so it need not take one.
  // tiers: both             It must do so in recompiled code. It must also do so in quick code,
                             with the expected outcome, at a threshold too high to recompile.
  // leaves because: TEXT    The log must give this reason.
"""
import re
import sys
from dataclasses import replace
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[3]))

from harness.cases import read_cases  # noqa: E402
from harness.modes import MODES, Invocation, Mode, jit_at  # noqa: E402

QUICK_ONLY = Mode("jit-100", jit_at(100))
REASON = re.compile(r"// leaves because: (.+)")
LOG_LINE = re.compile(r"\[jit +[\d.]+ ms\] (\w+) ([^:\n]*).*\n")


def tiers_in(log):
    """The tiers that code was compiled in, and those in which a guard then failed."""
    entered, left, latest = set(), set(), {}
    for event, region in LOG_LINE.findall(log):
        if event in ("optimised", "recompiled"):
            entered.add(event)
            latest[region.removesuffix(", without speculation")] = event
        elif event == "deoptimised":
            left.add(latest[region])
    return entered, left


def faults_of(loxc, case, path, mode, tiers):
    flags = ("--verify", "--jit-log", *case.flags)
    outcome = mode.run(loxc, Invocation(path, flags, case.args, case.stdin))
    yield from case.faults(replace(outcome, stderr=LOG_LINE.sub("", outcome.stderr)))
    entered, left = tiers_in(outcome.stderr)
    names = " or ".join(sorted(tiers))
    if not tiers & entered:
        yield f"nothing was {names}"
    elif not tiers & left and "// optimised code: stays" not in case.source:
        yield f"no {names} code was deoptimised"
    for reason in REASON.findall(case.source):
        if not re.search(rf"\] deoptimised .*{re.escape(reason)}", outcome.stderr):
            yield f"no code left because {reason}"


def main(loxc, folder, scratch):
    scratch.mkdir(parents=True, exist_ok=True)
    report = []
    files = sorted(folder.glob("*.lox"))
    for file in files:
        for case in read_cases(file.read_text()):
            path = scratch / f"{file.stem}.{case.name.replace(' ', '_')}.lox"
            path.write_text(case.source)
            runs = [(MODES["jit-1"], {"optimised", "recompiled"})]
            if "// tiers: both" in case.source:
                runs = [(MODES["jit-1"], {"recompiled"}), (QUICK_ONLY, {"optimised"})]
            for mode, tiers in runs:
                faults = faults_of(loxc, case, path, mode, tiers)
                report += [f"{path} in {mode.name}: {fault}" for fault in faults]
    if report or not files:
        sys.exit("\n".join(report) or f"no programs in {folder}")


main(*(Path(argument).absolute() for argument in sys.argv[1:]))
