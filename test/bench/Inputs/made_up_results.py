"""Prints the tables and the chart for made-up measurements."""
from chart import chart
from implementations import Failure
from measure import WALL_TIME, Measurement
from report import Baseline, tables


def row(**seconds):
    return {
        name: Measurement(time, 10 * time) if time else Failure("exit 70")
        for name, time in seconds.items()
    }


rows = {
    "one": row(a=8, b=4, jit=0.5, vm=8, C=0.25),
    "two": row(a=1, b=3, jit=2, vm=None),
}
baseline = Baseline("the faster", dict.fromkeys(["a", "b", "jit", "vm", "C"], ["a", "b"]))
print(tables(rows, baseline, WALL_TIME))
print(chart(rows, baseline))
print(tables({"three": row(a=None, b=2, jit=1)}, baseline, WALL_TIME))
