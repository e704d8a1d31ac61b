"""Turns measurements into ratios, and ratios into a Markdown table."""
from dataclasses import dataclass
from statistics import geometric_mean

from measure import Failure, Measurement, Row

MEAN = "geometric mean"


@dataclass(frozen=True)
class Ratio:
    """Against the baseline: more `speed` is better, and less `memory`."""

    speed: float
    memory: float


# By program, then by implementation.
Ratios = dict[str, dict[str, Ratio]]


def compare(rows: dict[str, Row], baseline: str) -> Ratios:
    """Adds a row of means for the implementations that ran all that the baseline ran."""
    ratios: Ratios = {}
    for program, row in rows.items():
        if isinstance(base := row.get(baseline), Measurement):
            ratios[program] = {
                name: Ratio(base.seconds / result.seconds, result.megabytes / base.megabytes)
                for name, result in row.items()
                if isinstance(result, Measurement)
            }
    compared = list(ratios.values())
    if len(compared) > 1:
        ratios[MEAN] = {
            name: Ratio(
                geometric_mean(row[name].speed for row in compared),
                geometric_mean(row[name].memory for row in compared),
            )
            for name in compared[0]
            if all(name in row for row in compared)
        }
    return ratios


def tables(rows: dict[str, Row], ratios: Ratios, names: list[str]) -> str:
    """One table of time and one of memory. The first name is the baseline."""
    times = [[f"Time, speed-up over {names[0]}", *names]]
    sizes = [[f"Peak memory, ratio to {names[0]}", *names]]
    for program in rows | ratios:
        cells = [
            _cells(rows.get(program, {}).get(name), ratios.get(program, {}).get(name))
            for name in names
        ]
        times.append([program, *(time for time, _ in cells)])
        sizes.append([program, *(size for _, size in cells)])
    return f"{_markdown(times)}\n\n{_markdown(sizes)}"


def _cells(result: Measurement | Failure | None, ratio: Ratio | None) -> tuple[str, str]:
    if isinstance(result, Failure):
        return str(result), str(result)
    time, size = (f"{result.seconds:.3f} s", f"{result.megabytes:.1f} MB") if result else ("", "")
    if ratio:
        return f"{time} {ratio.speed:5.2f}x", f"{size} {ratio.memory:5.2f}x"
    return time, size


def _markdown(table: list[list[str]]) -> str:
    first, *widths = (max(3, *map(len, column)) for column in zip(*table))
    lines = [[label.ljust(first), *map(str.rjust, cells, widths)] for label, *cells in table]
    lines.insert(1, ["-" * first, *(":".rjust(width, "-") for width in widths)])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
