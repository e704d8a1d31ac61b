"""Turns measurements into ratios, and ratios into Markdown tables."""
from collections.abc import Callable
from dataclasses import dataclass
from statistics import geometric_mean

from implementations import Failure
from measure import Measurement, Meter, Row

MEAN = "geometric mean"
WORST = "worst case"


@dataclass(frozen=True)
class Baseline:
    """Each implementation is compared, program by program, with the fastest of its rivals."""

    title: str
    rivals: dict[str, list[str]]  # In the order of the columns.


# By program, then by implementation.
Ratios = dict[str, dict[str, float]]


def speed_ups(rows: dict[str, Row], baseline: Baseline) -> Ratios:
    return _compare(rows, baseline, lambda own, rival: rival.cost / own.cost)


def means(rows: dict[str, Row], ratios: Ratios, names: list[str]) -> dict[str, float]:
    """An implementation that failed has no mean: leaving the program out would flatter it."""
    return {
        name: geometric_mean(column.values())
        for name in names
        if (column := _column(ratios, name))
        and not any(isinstance(row.get(name), Failure) for row in rows.values())
    }


def tables(rows: dict[str, Row], baseline: Baseline, meter: Meter) -> str:
    """One table of cost and, if the meter measures it, one of memory."""
    names = list(baseline.rivals)
    speeds = speed_ups(rows, baseline)
    costs = [
        [f"{meter.title}, speed-up over {baseline.title}", *names],
        *_body(rows, speeds, names, lambda result: meter.cost_format.format(result.cost)),
        *_summary(rows, speeds, names, min),
    ]
    results = [result for row in rows.values() for result in row.values()]
    if not any(isinstance(result, Measurement) and result.megabytes for result in results):
        return _markdown(costs)
    growth = _compare(rows, baseline, lambda own, rival: _size(own) / _size(rival))
    sizes = [
        [f"Peak memory, ratio to {baseline.title}", *names],
        *_body(rows, growth, names, lambda result: f"{_size(result):.1f} MB"),
        *_summary(rows, growth, names, max),
    ]
    return f"{_markdown(costs)}\n\n{_markdown(sizes)}"


def _size(result: Measurement) -> float:
    assert result.megabytes
    return result.megabytes


def _compare(
    rows: dict[str, Row], baseline: Baseline, ratio: Callable[[Measurement, Measurement], float]
) -> Ratios:
    """There is no ratio where a rival has no result, since that rival may be the fastest."""
    ratios: Ratios = {}
    for program, row in rows.items():
        measured = {name: result for name, result in row.items() if isinstance(result, Measurement)}
        ratios[program] = {}
        for name, own in measured.items():
            if all(rival in measured for rival in baseline.rivals[name]):
                rivals = [measured[rival] for rival in baseline.rivals[name]]
                ratios[program][name] = ratio(own, min(rivals, key=lambda each: each.cost))
    return ratios


def _column(ratios: Ratios, name: str) -> dict[str, float]:
    return {program: row[name] for program, row in ratios.items() if name in row}


def _body(
    rows: dict[str, Row], ratios: Ratios, names: list[str], show: Callable[[Measurement], str]
) -> list[list[str]]:
    def cell(program: str, name: str) -> str:
        result, ratio = rows[program].get(name), ratios[program].get(name)
        if not isinstance(result, Measurement):
            return str(result or "")
        return f"{show(result)}, {ratio:.2f}x" if ratio else show(result)

    return [[program, *(cell(program, name) for name in names)] for program in rows]


def _summary(
    rows: dict[str, Row], ratios: Ratios, names: list[str], worst: Callable[[list[float]], float]
) -> list[list[str]]:
    if len(rows) < 2:
        return []
    mean_cells, worst_cells = dict.fromkeys(names, ""), dict.fromkeys(names, "")
    for name, mean in means(rows, ratios, names).items():
        column = _column(ratios, name)
        share = f"{len(column)} of {len(rows)}, " if len(column) < len(rows) else ""
        mean_cells[name] = f"{share}{mean:.2f}x"
        if any(ratio != 1 for ratio in column.values()):
            extreme = worst(list(column.values()))
            program = next(program for program, ratio in column.items() if ratio == extreme)
            worst_cells[name] = f"{program}, {extreme:.2f}x"
    return [[MEAN, *mean_cells.values()], [WORST, *worst_cells.values()]]


def _markdown(table: list[list[str]]) -> str:
    first, *widths = (max(3, *map(len, column)) for column in zip(*table))
    lines = [[label.ljust(first), *map(str.rjust, cells, widths)] for label, *cells in table]
    lines.insert(1, ["-" * first, *(":".rjust(width, "-") for width in widths)])
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)
