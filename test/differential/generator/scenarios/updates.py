"""Compound assignments, map literals and interpolations, whose operands change what they read.

Its variables are named with the words that are keywords only in some places.
"""
from generator.scene import Scene

TARGETS = [
    "local", "as", "static.try", "static.try", "step(static).try", "import[catch]",
    "import[(catch = (catch + 1) % 3)]", "step(import)[step(1)]", 'in["k"]', "in[key()]",
]
# Each changes something that a target reads.
MEDDLING = [
    "(local = 5)", "(local += 1)", "(as *= 2)", "(static.try = 7)", "(static = Holder(), 1)",
    "(catch = 0)", "(import = [4, 5, 6], 2)", "(import[catch] -= 1)", "(import.reverse(), 3)",
    '(in = {"k": 9}, 1)', '(in.remove("k"), in["other"] = 0, in["k"] = 2)', "bump()", "throw(2)",
]
USES = [
    "@target @operator @operand;",
    "@target @operator @operand;",
    "print @target @operator @target @operator @operand;",
    "print local + (@target @operator @operand) + local;",
    "for (var i = 0; i < 4; i += 1) @target @operator @operand;",
    "print {local: @operand, @operand: local, 1: as, 1: @target,};",
    "print '${local} ${@operand} ${local} ${import} ${@operand} ${'(${@target})'}';",
    "throw (@operand);",
    "print --local;",
]
STATE = """
    class Holder { init() { this.try = 1; } static() { return 2; } static static() { return 3; } }
    var as = 1;
    var static = Holder();
    var catch = 0;
    var import = [1, 2, 3];
    var in = {"k": 1};
    var steps = 0;
    fun throw(v) { steps += 10; return static.static() + Holder.static(); }"""
CODE = """
    fun step(v) { steps += 1; return v; }
    fun key() { steps += 1; return "k"; }
    fun update() {
      var local = tick;
      fun bump() { `local|as` += 1; return 1; }
      @uses
      return local;
    }"""


def write(scene: Scene) -> str:
    def operand() -> str:
        if scene.chance(0.5):
            return scene.choice(MEDDLING)
        usual = scene.choice(["1", "3", "tick", "local"])
        odd = scene.choice(["0", "0.5", "(-0)", "(-7)", "4294967296", "nil", '"s"'])
        return scene.late(usual, odd) if scene.chance(0.6) else usual

    return scene.program(
        state=STATE,
        code=CODE,
        turn="""
            @update
            print [as, static.try, catch, import, in, steps];
            as = static.try = import[0] = import[1] = import[2] = in["k"] = 1 + tick % 5;
            @surprise""",
        update=scene.guarded("print update();"),
        surprise=scene.surprise('`as|static.try|import[1]|in["k"]` = `0.5|"text"|nil|2147483647`;'),
        uses="\n".join(scene.choices(USES, k=scene.randint(1, 4))),
        target=TARGETS, operand=operand, operator="`+=|+=|-=|*=|/=|%=`",
    )
