"""Loop counters and accumulators whose range an optimiser may think that it knows."""
from generator.scene import ODD_NUMBERS, Scene

UPDATES = [
    "x = x `+|-` i;",
    "x = x `+|-` (i * i);",
    "x = x * `2|3|-1|-7|10|i`;",
    "x = x + x;",
    "x = ((x * 1103515245) + 12345) % `2147483648|4294967296`;",
    "x = (x * `16807|48271|4194304`) % 2147483647;",
    "x = ((x * `31|33|16777619`) + i) % `1000000007|4294967296|-97`;",
    "x = x + (i % `2|3|-4|i`);",
    "x = x + floor(i / `2|3|-3|8`);",
    "x = floor(x / `2|10|-2`);",
    "x = ((x % 2) == 0) ? (x / 2) : ((3 * x) + 1);",
    "x = `min|max`(x, `i|-i|i * 0`);",
    "x = abs(x - i);",
    "if (i `==|<|>=` `0|3|2.5|from`) x = `-x|x + 0.5|x * 0|x + 4294967296`;",
]


def write(scene: Scene) -> str:
    up = scene.chance(0.6)
    step = scene.choice([1, 1, 1, 2, 3, 7, 1024, 2**30])
    span = step * scene.randint(3, 12)
    edge = scene.choice([0, 0, 0, 2**31, -2**31, 2**32, 2**53, -2**53])
    # The end of the range reaches the edge at a late tick.
    start = f"{edge - span} + (tick - @late)" if up else f"{edge + span} - (tick - @late)"
    start = scene.choice([start, start, "0", "-5", "@oddStart"])
    # Adding may not move a large counter, and an odd bound may never be reached.
    is_sure_to_end = abs(edge) < 2**53 and start != "@oddStart"
    increment, bound = str(step), f"from {'+' if up else '-'} {span}"
    if scene.chance(0.25):
        increment = scene.late(increment, f"{step} * `0.5|1.25|4`")
    if scene.chance(0.25):
        bound = scene.late(bound, f"`{bound} + 0.5|{bound} - 0.5|0 / 0|from`")
    return scene.program(
        state="var carried = 1;",
        code="""
            fun count(from, to, step, x) {
              var turns = 0;
              var i;
              for (`var |`i = from; @test; i = i @sign @step) {
                @limit
                @updates
              }
              print [i, turns, 1 / x];
              return x;
            }""",
        turn="""
            var from = @start;
            carried = count(from, @bound, @increment, `0|1|-1|tick|carried|carried|@oddStart`);
            print carried;""",
        test="`i < to|i <= to|to > i`" if up else "`i > to|i >= to|to < i`",
        sign="+" if up else "-",
        step=["step", str(step)],
        limit="" if is_sure_to_end else "if ((turns = turns + 1) > 14) break;",
        updates=scene.some(UPDATES, 2),
        start=start, bound=bound, increment=increment, late=scene.late_tick(),
        oddStart=lambda: scene.late("2", scene.choice(ODD_NUMBERS)),
    )
