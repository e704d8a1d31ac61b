"""Prints each native of the given loxc that no generated program calls.

Any quoted word in the runtime's source may be the name of one, and loxc itself says which are.
"""
import re
import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from generator.program import generate  # noqa: E402

loxc, runtime = sys.argv[1:]
words = {
    word
    for path in Path(runtime).rglob("*") if path.suffix in (".cpp", ".h", ".def")
    for word in re.findall(r'"([A-Za-z_]\w*)"', path.read_text())
}
# How a scenario names a receiver of each kind, and a value of that kind.
receivers = {"": "", "list.": "[].", "map.": "Map().", "text.": '"".'}
entries = "".join(
    f'if (str({value}{word}) == "<native fn>") print "{name}{word}";\n'
    for word in words for name, value in receivers.items()
)
found = subprocess.run([loxc, "--repl"], input=entries, capture_output=True, text=True, check=True)
natives = set(found.stdout.split())
assert {"len", "list.append", "map.has"} <= natives, "the search for natives is broken"

calls = set()
for seed in range(150):
    text = generate(seed, kind="library").text
    calls.update(re.findall(r"(?<![\w.])([\w.]+)\(", text))
for name in sorted(natives - calls):
    print(name)
