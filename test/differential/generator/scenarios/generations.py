"""Data of middling life, which outlives some collections and is held only by older objects.

The garbage between a store and its check has the same form as what was stored, so a cell that was
freed for want of a write barrier is soon overwritten.
"""
from generator.scene import Scene

# Over all ticks. Enough for several collections with no help from --gc-stress.
GARBAGE_VALUES = 120000
# A young value made from `n`, and how to get a number back from `v`.
VALUES = [
    ("Node(n)", "v.item"),
    ("Node(Node(n))", "v.item.item"),
    ("[n, n, n, n, n, n]", "v[5]"),
    ("[[n], nil]", "v[0][0]"),
    ("Node(n).get", "v()"),
    ("getter(n)", "v()"),
    ('"a string too long to be always flat" + chr(n % 128)', "ord(v[len(v) - 1])"),
]
# An owner that holds `v`, a way to replace that, and a way to read it.
OWNERS = [
    ("Node(v)", "`o.item = @young|o.set(@young)`;", "o.item"),
    ("spilled(v)", "o.last = @young;", "o.last"),
    ("[0, v]", "o[1] = @young;", "o[1]"),
    ("[v]", "o.append(@young);\no.remove(0);", "o[0]"),
    ("[v]", "o.`insert(0, |append(`@young);", "o[`0|len(o) - 1`]"),
    ("[v]", "o[0] = `0|0.5`;\no[0] = @young;", "o[0]"),
    ("keyed(0, v)", "o[0] = @young;", "o[0]"),
    ("keyed(v, 0)", "o.remove(o.keys()[0]);\no[@young] = n;", "o.keys()[0]"),
    ("captured(v)", "o[0](@young);", "o[1]()"),
]


def write(scene: Scene) -> str:
    young, number = scene.choice(VALUES)
    owner, store, load = scene.choice(OWNERS)
    return scene.program(
        state="""
            class Node {
              init(item) { this.item = item; }
              get() { return this.item; }
              set(item) { this.item = item; }
            }
            class Bare {}
            fun getter(n) { return fun () { return n; }; }
            fun spilled(v) { var o = Bare(); @padding o.last = v; return o; }
            fun keyed(key, v) { var o = Map(); o[key] = v; return o; }
            fun captured(v) { return [fun (w) { v = w; }, fun () { return v; }]; }
            fun make(n) { return @young; }
            fun own(v) { return @owner; }
            fun read(v) { return type(v) == "number" ? v : @number; }
            var owners = [];
            while (len(owners) < @owners) owners.append(own(`0|make(0)`));
            var litter;""",
        code="""
            fun renew(o, n) {
              @store
            }
            fun digest() {
              var sum = 0;
              for (var i = 0; i < len(owners); i = i + 1) {
                var o = owners[i];
                sum = ((sum * 31) + read(@load)) % 1000000007;
              }
              return sum;
            }""",
        turn="""
            for (var i = tick % @life; i < len(owners); i = i + @life) {
              `if ((i % 7) == 0) owners[i] = own(i);|`
              renew(owners[i], tick + i);
            }
            for (var i = 0; i < @garbage; i = i + 1) litter = make(i);
            print digest();""",
        padding=" ".join(f"o.pad{n} = {n};" for n in range(20)),
        young=young, number=number, owner=owner, store=store, load=load,
        owners=scene.choice([20, 100, 400]), life=scene.choice([3, 8, 15]),
        garbage=GARBAGE_VALUES // scene.ticks,
    )
