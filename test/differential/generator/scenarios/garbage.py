"""Makes several heaps' worth of data that should die, under a small limit on the heap.

A batch takes under a tenth of the limit and refers to no other, so a few stale pointers cannot fill
the heap. Keeping all of them does.
"""
from generator.scene import Scene

HEAP_FLAG = "--max-heap=4M"
BATCHES = 64
# A way to add to `batch`, and how many times makes about 200 KiB.
FILLINGS = [
    ("batch.append(i);", 12000),
    ("batch.append([i, n]);", 2500),
    ("batch.append(Node(i));", 3000),
    ("batch[0] = Node(batch[0]);", 4000),
    ("{ var held = i; batch.append(fun () { return held; }); }", 2000),
    ("batch.append(substring(page, i, 2000 + i));", 100),
    ("{ var map = Map(); map[i] = batch; batch.append(map); }", 700),
]
LIFETIMES = [
    "print len(make(i));",
    "var batch = make(i);\nprint len(batch);",
    "kept = make(i);",
    "holder.item = make(i);\n`holder.item = nil;|`",
    "stack.append(make(i));\nprint len(stack.`pop()|remove(0)`);",
    "table[i] = make(i);\nprint len(table.remove(i));",
    "var batch = make(i);\nkept = fun () { return batch; };\nprint len(kept());",
]


def write(scene: Scene) -> str:
    filling, count = scene.choice(FILLINGS)
    return scene.program(
        state="""
            class Node { init(item) { this.item = item; } }
            var page = "0123456789";
            while (len(page) < 2200) page = page + page;
            var kept;
            var holder = Node(nil);
            var stack = [];
            var table = Map();""",
        code="""
            fun make(n) {
              var batch = [nil];
              for (var i = 0; i < @count; i = i + 1) @filling
              return batch;
            }""",
        turn="for (var i = tick; i < @batches; i = i + @ticks) {\n@lifetime\n}",
        after="print [len(stack), len(table)];",
        filling=filling, count=count, lifetime=LIFETIMES, batches=BATCHES, ticks=scene.ticks,
    )
