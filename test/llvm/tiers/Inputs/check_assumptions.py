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
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[3]))

from harness.modes import MODES, Mode, jit_at  # noqa: E402
from harness.runner import command_of, list_programs, run_tests  # noqa: E402

QUICK_ONLY = Mode("jit-100", jit_at(100))
REASON = re.compile(r"// leaves because: (.+)")
LOG_LINE = re.compile(r"\[jit +[\d.]+ ms\] (\w+) ([^:\n]*).*\n")
# Runs a command, and keeps a copy of its error output in the file that is named first.
KEEPING_ERRORS = ["sh", "-c", '"$@" 2>"$0"; status=$?; cat "$0" >&2; exit $status']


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


def faults_of(loxc, path, scratch, mode, tiers):
    log_file = scratch / "jit.log"
    command = [*KEEPING_ERRORS, str(log_file), *command_of(loxc, mode), "--jit-log"]
    run = run_tests(loxc, path, scratch, command, noise=LOG_LINE.pattern)
    if run.returncode != 0:
        yield run.stdout
        return
    source, log = path.read_text(), log_file.read_text()
    entered, left = tiers_in(log)
    names = " or ".join(sorted(tiers))
    if not tiers & entered:
        yield f"nothing was {names}"
    elif not tiers & left and "// optimised code: stays" not in source:
        yield f"no {names} code was deoptimised"
    for reason in REASON.findall(source):
        if not re.search(rf"\] deoptimised .*{re.escape(reason)}", log):
            yield f"no code left because {reason}"


def main(loxc, folder, scratch):
    report = []
    for path in list_programs(loxc, folder, scratch):
        runs = [(MODES["jit-1"], {"optimised", "recompiled"})]
        if "// tiers: both" in path.read_text():
            runs = [(MODES["jit-1"], {"recompiled"}), (QUICK_ONLY, {"optimised"})]
        for mode, tiers in runs:
            faults = faults_of(loxc, path, scratch, mode, tiers)
            report += [f"{path} in {mode.name}: {fault}" for fault in faults]
    if report:
        sys.exit("\n".join(report))


main(*(Path(argument).absolute() for argument in sys.argv[1:]))
