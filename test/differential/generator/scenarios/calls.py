"""Calls that are not inlined, whose arguments and results are whole numbers until they are not."""
from generator.scene import Scene

FUNCTIONS = [
    """fun work(n, x) {
         if (n < 1) return @result;
         return weigh(work(n - 1, x)) + `n|weigh(x)|weigh(work(n - 2, n))`;
       }""",
    """fun work(n, x) {
         if (n <= 0) return @result;
         return work(n - 1, `x|weigh(x) * 1024|-weigh(x)|weigh(x) / 2`);
       }""",
    """fun work(n, x) {
         if (n < 1) return @result;
         var next = weigh(x);
         return weigh(work(n - 1, `next + next|next * 65536|next - 1|next / 3|n`))
           - weigh(work(`n - 1|n - 2|n / 2 - 1`, `n + 1|next + 0.5|x`));
       }""",
    """var other;
       fun work(n, x) {
         if (n < 1) return x;
         return other(x, n - 1, 1, 2, 3, 4, 5, 6, 7, n);
       }
       fun many(x, n, a, b, c, d, e, f, g, last) {
         if (n < 1) return @result;
         return `work(n - 1, x)|weigh(work(n, x)) + g * last`;
       }
       other = many;""",
    """class Worker {
         work(n, x) {
           if (n < 1) return @result;
           var kept = weigh(x) * n;
           return weigh(this.work(n - 1, x)) - kept;
         }
       }
       var work = Worker().work;""",
    """fun work(n, x) {
         for (;;) {
           if (n < 1) return @result;
           n = n - 1;
           x = weigh(work(n - 1, x));
         }
       }""",
]


def write(scene: Scene) -> str:
    intruder = scene.intruder()
    argument, result = "(tick + 1)", "x"
    if scene.chance(0.5):
        argument = scene.late(argument, intruder)
    else:
        result = scene.late(result, intruder)
    return scene.program(
        state="",
        code=scene.choice(FUNCTIONS),
        turn="var got = work(@depth, @argument);\nprint got;\nprint 1 / weigh(got);@slip",
        depth=lambda: scene.late("3", "`2.5|0|-0|6`") if scene.chance(0.3) else "`2|4|5`",
        # The function behind `late` takes two arguments.
        slip=f"\n{scene.surprise('helper0(1);')}" if scene.fails and scene.chance(0.3) else "",
        argument=argument, result=result,
    )
