"""Draws speed-ups as an SVG bar chart."""
from html import escape

from measure import Row
from report import MEAN, Baseline, means, speed_ups

COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]
WIDTH = 760
LEFT = 130
RIGHT = 50
TOP = 64
BAR = 13
GAP = 10


def chart(rows: dict[str, Row], baseline: Baseline) -> str:
    """One group of bars for each program, and a line for the baseline."""
    others = [name for name, rivals in baseline.rivals.items() if rivals != [name]]
    ratios = speed_ups(rows, baseline)
    if len(rows) > 1:
        # A mean of only some of the programs cannot be compared with the bars beside it.
        complete = [name for name in others if all(name in row for row in ratios.values())]
        ratios[MEAN] = means(rows, ratios, complete)
    colours = {name: COLOURS[index % len(COLOURS)] for index, name in enumerate(others)}
    fastest = max((ratio for row in ratios.values() for ratio in row.values()), default=1)
    scale = (WIDTH - LEFT - RIGHT) / fastest

    title = f"Speed-up over {baseline.title}, whole process (longer is faster)"
    shapes = [_text(LEFT, 22, title, 'font-size="15" font-weight="bold"')]
    for index, name in enumerate(others):
        x = LEFT + 100 * index
        shapes += [_bar(x, 35, BAR, colours[name]), _text(x + BAR + 5, 45, name)]

    y = TOP
    for program, row in ratios.items():
        present = [name for name in others if name in row]
        style = f'text-anchor="end" font-weight="{"bold" if program == MEAN else "normal"}"'
        shapes.append(_text(LEFT - 8, y + BAR * len(present) / 2 + 4, program, style))
        for name in present:
            length = row[name] * scale
            shapes.append(_bar(LEFT, y, length, colours[name]))
            shapes.append(_text(LEFT + length + 4, y + 10, f"{row[name]:.2f}x"))
            y += BAR
        y += GAP

    one = LEFT + scale
    shapes.append(f'<path d="M{one:.1f} {TOP - 6}V{y}" stroke="#222" stroke-dasharray="3"/>')
    shapes.append(_text(one, y + 14, baseline.title, 'text-anchor="middle"'))
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y + 26}" '
        'font-family="sans-serif" font-size="12" fill="#222">',
        '<rect width="100%" height="100%" fill="white"/>',
        *shapes,
        "</svg>\n",
    ])


def _bar(x: float, y: float, length: float, colour: str) -> str:
    return f'<rect x="{x}" y="{y}" width="{length:.1f}" height="{BAR - 1}" fill="{colour}"/>'


def _text(x: float, y: float, text: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {style}>{escape(text)}</text>'
