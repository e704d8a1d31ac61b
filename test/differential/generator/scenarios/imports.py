"""Files whose globals share names, and are changed from inside and outside once code is hot."""
from generator.files import join_files
from generator.scene import Scene

COUNTER = """
    print "counter runs";
    var count = 0;
    var scale = 2;
    fun weigh(n) { return n * scale; }
    fun bump(n) { count += weigh(n); return count; }
    fun rescale(to) { scale = to; }
    class Unit {
      init(n) { this.n = weigh(n); }
      static of(n) { return this(n); }
    }"""
# It has the file name of the first, some of its names, and a native's.
RIVAL = """
    import "../counter" as first;
    print "rival runs";
    var count = 100;
    var scale = 0.5;
    fun abs(n) { return n + 1000; }
    fun weigh(n) { return abs(n) * scale; }
    fun bump(n) { count += 1; return first.bump(n) + weigh(n); }
    fun rescale(to) { scale = to; }
    var Parent = first.Unit;
    class Unit < Parent { init(n) { super.init(n); this.n += count; } }"""
PLAIN = ['import "counter";', 'import "./counter.lox";', "import 'more/counter';"]
OWN = ["var scale = 7;", "fun weigh(n) { return -n; }", "var count = 0.5;"]
USES = [
    "print @module.bump(tick % 3);", "print bump(1);", "print abs(-tick);",
    "print [one.count, two.count, count];",
    "print @module.weigh(tick) + weigh(tick);", "print @module.Unit.of(tick).n;",
    "`one.count|two.count|count` += 1;", "print [1, 2].map(@module.weigh);",
    "for (var i = 0; i < 4; i += 1) @module.count -= @module.scale;",
]
CHANGES = [
    "@module.rescale(@value);", "@module.scale = @value;", "scale = @value;",
    "@module.count = @value;", "@module.weigh = `two.weigh|one.weigh|floor|weigh`;",
    "two.abs = sqrt;", "one.Unit = two.Unit;",
]


def write(scene: Scene) -> str:
    uses = scene.some(USES, 4)
    imports = [
        'import "counter" as one;', 'import "more/counter.lox" as two;',
        *scene.sample(PLAIN, scene.randint(1, 3)), *scene.sample(OWN, scene.randint(0, 2)),
    ]
    main = scene.program(
        state="\n".join(scene.sample(imports, len(imports))),
        code="",
        turn="@uses\n@change\n`@change|`",
        after="print [one.count, two.count, count, one.scale, two.scale, scale];",
        at_top_level=True,
        uses=scene.guarded(uses),
        change=lambda: scene.surprise(scene.choice(CHANGES)),
        value=["3", "0.25", "(-0)", "4294967296", "nil", '"s"'], module=["one", "two"],
    )
    return join_files(main, {"counter.lox": COUNTER, "more/counter.lox": RIVAL})
