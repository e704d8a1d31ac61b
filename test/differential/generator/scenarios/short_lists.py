"""Short lists that grow, escape on one path or not at all, and old lists that get young items."""
from generator.scene import Scene

ITEMS = ["n", "7", "n + 0.5", "[n]", '"a young string " + str(n)', "nil"]
EDITS = [
    "a.append(@item);",
    "a.insert(`0|len(a)|floor(len(a) / 2)`, @item);",
    "if (len(a) > 0) print a.`pop()|remove(0)|remove(len(a) - 1)`;",
    "if (len(@list) > 0) @list[@index] = @item;",
    "if (len(@list) > 0) print @list[@index];",
    "for (var i = 0; i < @growth; i = i + 1) same.append(`i|@item`);",
    "if (@sometimes) `kept = a|old[tick % 4] = a|a = [@item]|a = old[0] = [n]`;",
    "if (@sometimes) return a;",
    "old[tick % 4] = @item;",
    "queue.`append(|insert(0, `@item);\nif (len(queue) > `3|9`) print queue.`pop()|remove(0)`;",
    "var pair = [a, @item];\nprint len(pair[0]);\nsame = pair[0];",
    # More objects than the optimiser keeps virtual.
    "var chain = [a];\n" + "chain = [@link];" * 260 + "\nif (@sometimes) old[0] = [len(chain)];",
]


def write(scene: Scene) -> str:
    def literal() -> str:
        return f"[{', '.join(['@item'] * scene.choice([0, 1, 2, 2, 3, 4, 5, 8, 9]))}]"

    return scene.program(
        state="var kept;\nvar old = [0, 1, 2, 3];\nvar queue = [];",
        code="""
            fun build(n) {
              var a = @literal;
              var same = a;
              @edits
              return `len(a)|len(same)|a == same|a|str(same)`;
            }""",
        turn="print build(tick);\nprint [kept, old, queue];",
        literal=literal,
        list=scene.choice(["a", "same"]),
        link=scene.choice(["a", "a", "same", "chain"]),
        index=["0", "len(@list) - 1", "tick % len(@list)"],
        edits=scene.some(EDITS, 4),
        item=ITEMS[:scene.randint(2, 6)],
        growth=lambda: scene.choice(["tick % 6", scene.late("1", "`4|9|40`")]),
        sometimes=["tick `>=|==` @late", "(tick % 3) == 0"],
        late=scene.late_tick(),
    )
