"""The forms and rules of the language that the other kinds of program never reach."""
from generator.scene import Scene

# `n` is a small number until the program is hot.
USES = [
    # A comma with no parentheses of its own.
    "count += 1, box.v = n, show(count);",
    "if (count += 1, n) print count;",
    "for (var i = 0; count += 1, i < 3; i += 1, count += 2) show(i + n);",
    "print '${count += 1, n}';",
    "print tick % 2 == 0 ? count += 1, n : count;",
    # Literals.
    "print [n, count,];",
    'print len("two\nlines \\n ${n} // /*") + n;',
    "print 'two\nlines ${n}' + str(n + 1); // A comment that ends its line; ( ' \" /*",
    "var all = [n];\nvar map = {1: all};\nall.append(`all|map`);\nprint [all, map];",
    # When a method is looked up.
    "var o = Box(1);\nprint o.get(o.get = fun (v) { return n; });",
    "var o = Box(1);\nprint (o.get)(o.get = fun (v) { return n; });",
    "print box.get(box = Box(n));",
    # Scopes.
    "var count = n;\n{\nfun outer() { return count; }\nvar count = 5;\nprint outer() + count;\n}",
    """
    var getters = [];
    for (var i = 0; i < 3; i += 1) getters.append(fun () { return i + n; });
    for (var i in [n, 1]) getters.append(fun () { return i += 1; });
    print getters.map(fun (get) { return get(); });""",
    # Statements.
    "if (tick % 2 == 0) if (n == 1) print 1; else print n;",
    """
    var i = 0;
    for (; i < 3;) i += 1;
    for (i = 0;; i += 1) if (i > 2 or i == n) break;
    print i;""",
    """
    var break = n;
    var continue = 1;
    while (continue < 3) { continue += 1; continue; }
    print break + continue;""",
    "try {\nthrow `[n]|-n|(n)`;\n} catch (thrown) {\nprint thrown;\n}",
]


def write(scene: Scene) -> str:
    return scene.program(
        state="""
            class Box { init(v) { this.v = v; } get(other) { return this.v; } }
            var box = Box(0);
            var count = 0;
            fun show(v) { print v; }""",
        code="fun use(n) {\n@uses\n}",
        turn=scene.guarded("use(@n);") + "\nprint [count, box.v];",
        uses="\n".join(f"{{\n{use}\n}}" for use in scene.sample(USES, 5)),
        n=scene.late("(tick % 3)", '`0.5|(-0)|4294967296|nil|"text"`'),
    )
