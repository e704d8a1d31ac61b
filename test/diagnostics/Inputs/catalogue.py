"""catalogue.py LOXC DC_PLUGIN NATIVES_PLUGIN SOURCE_DIR: runs a program for each possible error."""
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

loxc, plugin, natives, root = sys.argv[1:]


def each(template, count, first=0):
    return "".join(template.format(n) for n in range(first, first + count))


FOR_DC = [f"--load-plugin={plugin}", "--emit=dc"]
WITH_NATIVES = f"--load-plugin={natives}"

# What the programs may import.
FILES = {"empty.lox": "", "circle.lox": 'import "circle";'}

# The error's code, then the program and any flags.
CASES = {
    "unexpected-character": ["print @;"],
    "unterminated-string": ['print "a;'],
    "unterminated-comment": ["/* print 1;"],
    "invalid-escape": [r"print 'a\q';"],
    "curly-quote": ["print “a”;"],
    "no-break-space": ["print\u00a01;"],
    "block-comment": ["/* if it\nfor one */ print 1;", "--std=clox"],
    "unmarked-utf16": ["p\0r\0i\0n\0t\0"],
    "expect-expression": ["print;"],
    "missing-left-operand": ["print * 2;"],
    "expect-end-of-expression": ["1;", "--chapter=17"],
    "invalid-assignment-target": ["a + b = 1;"],
    "expect-paren-after-expression": ["print (1;"],
    "expect-paren-after-arguments": ["f(1 2);"],
    "expect-bracket-after-items": ["print [1 2];"],
    "expect-bracket-after-index": ["print a[1;"],
    "expect-colon": ["print a ? b;"],
    "expect-colon-after-key": ["print {1, 2};"],
    "expect-brace-after-entries": ["print {1: 2 3: 4};"],
    "expect-brace-after-interpolation": ["print 'a${1 2}b';"],
    "expect-property-name": ["a.1;"],
    "expect-dot-after-super": ["class A < B { f() { super; } }"],
    "expect-super-method-name": ["class A < B { f() { super.; } }"],
    "expect-semicolon-after-expression": ["a b;"],
    "expect-semicolon-after-value": ["print a, b;"],
    "expect-semicolon-after-return": ["fun f() { return 1 }"],
    "expect-semicolon-after-condition": ["for (; a) {}"],
    "expect-paren-after-if": ["if a { print 1; }"],
    "expect-paren-after-while": ["while a { print 1; }"],
    "expect-paren-after-for": ["for x in y { print x; }"],
    "expect-paren-after-condition": ["if (a { print 1; }"],
    "expect-paren-after-clauses": ["for (;; a { print 1; }"],
    "expect-brace-after-block": ["{ { {"],
    "expect-paren-after-sequence": ["for (var x in xs { print x; }"],
    "expect-semicolon-after-throw": ["throw 1 2;"],
    "expect-catch": ["try { print 1; } print 2;"],
    "expect-paren-after-catch": ["try {} catch { print 1; }"],
    "expect-paren-after-caught": ["try {} catch (Error e) { print e; }"],
    "expect-catch-body": ["try {} catch (e) print e;"],
    "unreadable-import": ['import "absent";'],
    "import-cycle": ['import "circle";'],
    "import-not-at-top-level": ['fun f() { import "empty"; }'],
    "expect-module-name": ['import "empty" as "e";'],
    "expect-semicolon-after-import": ['import "empty", "empty";'],
    "duplicate-module-name": ['import "empty" as e; var e;'],
    "expect-dot-after-module": ['import "empty" as e; print e;'],
    "not-in-module": ['import "empty" as e; print e.absent;'],
    "expect-variable-name": ["var class = 1;"],
    "expect-semicolon-after-variable": ["var a = 1, b = 2;"],
    "expect-function-name": ["fun (a) { return a; }"],
    "expect-paren-after-function-name": ["fun f { return 1; }"],
    "expect-parameter-name": ["fun f(1) { return 1; }"],
    "expect-paren-after-parameters": ["fun f(a b) { return a; }"],
    "expect-function-body": ["fun f()\n  return 1;\n}"],
    "expect-class-name": ["class { f() {} }"],
    "expect-superclass-name": ["class A < 1 { f() {} }"],
    "expect-class-body": ["class A extends B { f() {} }"],
    "expect-method-name": ["class A { fun f() { return 1; } }"],
    "expect-brace-after-class": ["class A {\n  f() {}\nvar a = A();\nprint a;"],
    "duplicate-variable": ["{ var a; var a; }"],
    "read-in-own-initializer": ["{ var a = a; }"],
    "inherit-from-self": ["class A < A {}"],
    "this-outside-class": ["print this;"],
    "super-outside-class": ["super.f();"],
    "super-without-superclass": ["class A { f() { super.f(); } }"],
    "return-at-top-level": ["return 1;"],
    "return-value-from-initializer": ["class A { init() { return 1; } }"],
    "break-outside-loop": ["while (a) { fun f() { break; } }"],
    "continue-outside-loop": ["continue;"],
    "too-many-arguments": ["f(" + each("{},", 300) + "0);"],
    "too-many-parameters": ["fun f(" + each("p{},", 300) + "last) {}"],
    "too-many-locals": ["{" + each("var v{};", 256) + "}"],
    "too-many-captures": ["fun f() {" + each("var v{};", 200) + "fun g() {"
                          + each("var v{};", 57, 200) + "fun h() {" + each("v{};", 257) + "}}}"],
    "too-much-nesting": ["(" * 5000],
    "rejected-by-backend": ["print 1 < 2;", *FOR_DC],
    "unsupported-by-backend": ['print "a";', *FOR_DC],
    "unlinked-native": ["tick();", WITH_NATIVES, "-o", "unmade"],

    "not-a-number": ["-nil;"],
    "not-numbers": ["1 < nil;"],
    "cannot-add": ["1 + nil;"],
    "undefined-variable": ["a;"],
    "undefined-property": ["class A {} A().b;"],
    "no-properties": ["nil.a;"],
    "no-fields": ["nil.a = 1;"],
    "no-methods": ["nil.a();"],
    "not-callable": ["nil();"],
    "wrong-arity": ["fun f() {} f(1);"],
    "superclass-not-class": ["var B; class A < B {}"],
    "stack-overflow": ["fun f() { f(); } f();", "--backend=vm"],
    "out-of-memory": ["var l = []; while (true) l.append([l]);", "--max-heap=8M"],
    "not-indexable": ["nil[0];"],
    "not-index-assignable": ['"a"[0] = "b";'],
    "index-not-whole": ["[1][0.5];"],
    "index-out-of-range": ["[1][1];"],
    "empty-list": ["[].pop();"],
    "missing-key": ["Map()[1];"],
    "nan-key": ["Map()[0 / 0] = 1;"],
    "wrong-argument": ["sqrt(nil);"],
    "unreadable-file": ['readFile("");'],
    "unwritable-file": ['writeFile("", "");'],
    "not-iterable": ["for (var x in 1) {}"],
    "map-changed": ["var m = {1: 1}; for (var k in m) m[2] = 2;"],
    "not-sortable": ['[1, "a"].sort();'],
    "assertion-failed": ['assert(false, "no");'],
    "native-failed": ['misbehave("fail");', WITH_NATIVES],
    "uncaught": ["throw 1;"],
}


def find(pattern, path):
    return re.findall(pattern, Path(root, path).read_text(), re.MULTILINE)


def registered():
    compiling = find(r"^LOX_DIAGNOSTIC\((\w+)", "frontend/diagnostics.def")
    running = find(r'^ +X\(\w+,[\s\\]+"([a-z-]+)"', "runtime/outcome.h")
    return {re.sub(r"(?<!^)(?=[A-Z])", "-", name).lower() for name in compiling} | set(running)


def codes_of(folder, program, *flags):
    command = [loxc, "--diagnostics=json", *flags, "-"]
    run = subprocess.run(command, input=program.encode(), capture_output=True, cwd=folder)
    return [json.loads(line)["code"] for line in run.stderr.splitlines()]


faults = [f"no program triggers {code}" for code in sorted(registered() - CASES.keys())]
faults += [f"{code} is not registered" for code in sorted(CASES.keys() - registered())]
if not Path(loxc).with_name("lib").joinpath("loxc/libloxc-jit.so").exists():
    del CASES["unlinked-native"]  # Nothing makes executables.
with tempfile.TemporaryDirectory() as folder:
    for name, text in FILES.items():
        Path(folder, name).write_text(text)
    faults += [f"the program for {code} gave {codes}"
               for code, case in CASES.items() if (codes := codes_of(folder, *case)) != [code]]
if faults:
    sys.exit("\n".join(faults))
print("every diagnostic is triggered")
