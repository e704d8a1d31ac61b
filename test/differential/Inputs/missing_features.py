"""Prints each feature that none of the first few hundred generated programs has."""
import re
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from generator.program import generate  # noqa: E402


def has(pattern):
    return lambda program: re.search(pattern, program.text, re.MULTILINE)


FEATURES = {
    "operators with no parentheses": has(r"\w [-+] \w+ [*/] \w"),
    "a break after an operator": has(r"[-+*/]$"),
    "a break before an operator": has(r"^ +[+*] "),
    "for (;;)": has(r"for \(;;\)"),
    "a class with no init": has(r"class \w+ \{\}"),
    "a global declared again": has(r"^var limit =(?s:.*)^var limit ="),
    "a replaced native": has(r"^(fun|var) (floor|abs|sqrt|min|len|str)\b"),
    "a long loop at the default threshold": lambda program: (
        program.thresholds == (None,) and has(r"tick < \d{4}")(program)
    ),
    "a small heap": lambda program: any("--max-heap" in flag for flag in program.flags),
    "large data": lambda program: program.kind == "large_data",
    "entries for the REPL": lambda program: program.is_repl,
    "a wait for the compiler's thread": lambda program: program.lingers and has("linger")(program),
    "book Lox": lambda program: "--std=clox" in program.flags,
    "a block comment of two lines": has(r"/\* two$"),
    "a caught stack overflow": has(r"bottomless\(0"),
    "a list with a last comma": has(r",\s*\];"),
    "a comma with no parentheses": has(r"^ *count \+= 1,"),
    "a string of two lines": has(r"[\"']two$"),
    "a global that is used before its definition": has(r"\blater\b(?s:.*)^var later\b"),
    "over a hundred variables in a loop": has(r"\bv119\b.*\bv0\b|var v119 = n"),
    "imports in the REPL": lambda program: program.is_repl and has(r"^import ")(program),
}
TYPED_FEATURES = {
    **{f"{operator}=": rf" \{operator}= " for operator in "+-*/%"},
    "for-in": r"for \(var \w+ in ",
    "a map literal": r"\{\w+: ",
    "nested interpolation": r"\$\{[^{}]*\$\{",
    "ordered strings": r'" [<>]=? "',
    "a static method": r"^ *static s\d",
    "a class method": r"^ *class s\d",
    "throw": r"\) throw (?!value)",
    "a jump out of try": r"try \{\n(.*;\n)*.*(break|continue);",
    "a callback": r"\.(map|filter|sort)\(fun",
    "a module's name": r"\bm\.\w",
}
for name, pattern in TYPED_FEATURES.items():
    FEATURES[f"{name} in a typed program"] = (
        lambda program, is_in=has(pattern): program.kind == "typed" and is_in(program)
    )

missing = dict(FEATURES)
for seed in range(800):
    program = generate(seed)
    missing = {name: is_in for name, is_in in missing.items() if not is_in(program)}
    if not missing:
        break
for name in missing:
    print(name)
