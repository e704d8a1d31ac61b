"""A list that is changed at both ends and in the middle, as it fills and drains by turns."""
from generator.scene import Scene

ADDITIONS = [
    "q.append(item);", "q.append(item);", "q.insert(0, item);",
    "q.insert(`min(1, len(q))|len(q)|floor(len(q) / 2)|max(0, len(q) - 1)`, item);",
]
REMOVALS = ["q.pop()", "q.remove(0)", "q.remove(0)", "q.remove(`len(q) - 1|floor(len(q) / 3)`)"]


def write(scene: Scene) -> str:
    intruder = scene.intruder()
    most = scene.choice([3, 5, 9] if scene.ticks > 1000 else [3, 5, 9, 17, 31, 70])
    return scene.program(
        state="var queue = [@items];\nvar alias = queue;",
        code="""
            fun settle(q, size, item) {
              var sum = 0;
              while (len(q) < size) {
                @addition
                sum = sum + weigh(`q[0]|alias[0]|q[len(q) - 1]`);
              }
              while (len(q) > size) sum = (sum * 0.5) + weigh(@removal);
              for (var i = 0; i < size; i = i + 1) {
                `|q[i] = weigh(q[i]) + 1;`
                var next = weigh(@removal);
                item = `next|i`;
                @addition
                sum = sum + `next|weigh(alias[i])`;
              }
              return sum;
            }""",
        turn="""
            print settle(queue, (tick * `1|2|7`) % (@most + 1), @item);
            print `alias|len(alias)`;""",
        after="print queue;",
        items=", ".join(map(str, range(scene.choice([0, 1, 4, 8, 29, 30, 64])))),
        item=scene.late("tick", intruder), addition=ADDITIONS, removal=REMOVALS, most=most,
    )
