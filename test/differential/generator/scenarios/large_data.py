"""Lists, strings and maps that grow to many thousands of items, and are read as they grow."""
from generator.scene import Scene

# How to start, how to add item `n`, and a number that depends on item `i`.
CONTAINERS = [
    ("[]", "data.append(n * `1|0.5|1000003`);", "data[i]"),
    ("[]", "data.append([n]);\ndata[floor(n / 2)] = [-n];", "data[i][0]"),
    ("[]", 'data.append("item number " + str(n));', "ord(data[i][len(data[i]) - 1])"),
    ('""', "data = data + chr(48 + (n % 75));", "ord(data[i])"),
    ('""', "data = chr(48 + (n % 75)) + data;", "ord(data[i])"),
    ("Map()", "data[n] = `n|-n|n / 4`;", "data[i]"),
    ("Map()", 'data["key number " + str(n)] = n;', 'data["key number " + str(i)]'),
]


def write(scene: Scene) -> str:
    empty, add, item = scene.choice(CONTAINERS)
    return scene.program(
        state="var data = @empty;",
        code="""
            fun digest(step) {
              var sum = 0;
              for (var i = 0; i < len(data); i = i + step) sum = ((sum * 31) + @item) % 1000000007;
              return sum;
            }""",
        turn="""
            for (var n = tick * @batch; n < (tick + 1) * @batch; n = n + 1) {
              @add
            }
            print digest(997);""",
        after="print [len(data), digest(1), len(str(data))];",
        empty=empty, add=add, item=item, batch=scene.choice([5000, 20000, 70000]) // scene.ticks,
    )
