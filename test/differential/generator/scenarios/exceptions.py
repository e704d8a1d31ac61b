"""Errors and throws out of hot, inlined code. What was stored before one must be there after it."""
from generator.scene import NOT_NUMBERS, Scene

# Each is harmless while `v` is 0, 1 or 2.
RISKS = [
    "sum += v;", "sum += -v;", "sum += row[v];", "row[v] = sum;", "sum += table[v];",
    "sum += sqrt(v);", 'sum += ord("abc"[v]);', "if (v < 1) sum += 1;",
    "sum += [point, point, point, nil][v].x;", "sum += [abs, floor, ceil, nil][v](1);",
    'sum += len("ab".repeat(v));', "assert(table.has(v), 'no ${v}');",
    "if (!table.has(v)) throw @thrown;", "if (!table.has(v)) throw @thrown;",
    "sum += Checked(v).v;", "sum += Checked.twice(v);",
    "sum += [v].map(fun (i) { return row[i]; })[0];",
]
THROWN = [
    "v", "nil", "false", "true", "1", "2", "3", "(sum + 0.5)", "'at ${tick}'", "fresh", "[fresh.x]",
    "Point(sum)", "fun () { return sum; }", "forged(sum)", "forged(sum)",
]
STORES = [
    "sum += 1;", "count += 1;", "point.x += 1;", "point.y = sum;", "row[0] += 1;", "fresh.x += 1;",
    "table[1] += 1;", "pair[1] = sum;", "log.append(sum);", "escaped = fresh;", "sum /= 2;",
    "sum += forged(1).message;",
]
JUMPS = ["if (i == tick % 4) `break|continue|return sum`;", "if (tick % 5 == 0) return fresh.x;"]
HANDLERS = [
    "", "", "sum += 100;", "`break|continue|return -1`;", "if (tick % 2 == 0) throw e;",
    'if (str(e) == "Error instance") e.`line|extra` = "set";\nshow(e);',
    "sum += e;", "log.append(fun () { return e; });",
]
# `@work` runs for each `i`.
ATTEMPTS = [
    "for (var i = 0; i < 3; i += 1) {\ntry {\n@work\n@jump\n} catch (e) {\n@handler\n}\n@store\n}",
    "try {\nfor (var i in [0, 1, 2]) {\n@work\n@jump\n}\n} catch (e) {\nshow(e);\n}",
    """
    for (var i = 0; i < 3; i += 1) {
      try {
        try {
          @work
          @jump
        } catch (e) {
          @handler
        }
        @store
      } catch (e) {
        show(e);
      }
    }""",
    "for (var i = 0; i < 3; i += 1) {\n@work\n}",
]
STATE = """
    class Point { init(x) { this.x = x; this.y = 0; } }
    var point = Point(0);
    var row = [1, 2, 3];
    var table = {0: 1, 1: 2, 2: 3};
    var count = 0;
    var log = [];
    var escaped = point;"""
CODE = """
    class Checked {
      init(v) { count += 1; this.v = row[v]; }
      static twice(v) { return this(v).v * 2; }
    }
    class Error {`| describe() {} `}
    fun forged(n) { var e = Error(); e.message = n; e.line = `0.5|nil`; return e; }
    fun show(e) {
      if (str(e) == "Error instance") print [e.message, e.line];
      else if (str(e) == "Point instance") print e.x;
      else print e;
    }
    fun bottomless(n) { return bottomless(n + 1) + 1; }
    fun inner(v, fresh, pair) {
      var sum = 0;
      @store
      @risk
      @store
      return sum;
    }
    fun outer(v, fresh, pair) { count += 1; return inner(v, fresh, pair) + 1; }
    fun attempt(given) {
      var sum = 0;
      var fresh = Point(tick);
      var pair = [0, 0];
      @attempt
      print [sum, fresh.x, pair];
      return sum;
    }"""
WORK = """
    var v = i == `0|1|2` ? given : i;
    @store
    @store
    `@risk|@risk|sum += outer(v, fresh, pair);|sum += inner(v, fresh, pair);`
    @store"""


def write(scene: Scene) -> str:
    odd = scene.choice([*NOT_NUMBERS, "3", "3", "(-1)", "0.5"])
    given = scene.late("(tick % 3)", odd) if scene.chance(0.7) else f"[0, 1, 2, {odd}][tick % 4]"
    attempt = scene.guarded(f"print attempt({given});", "show(e);")
    if scene.chance(0.1):
        # How deep it gets depends on the backend, so the calls have no effect.
        overflow = "try {\ncount += 1;\nbottomless(0);\n} catch (e) {\nprint e.message;\n}"
        attempt += f"\nif (tick == {scene.late_tick()}) {{\n{overflow}\n}}"
    return scene.program(
        state=STATE,
        code=CODE,
        turn=f"""
            {attempt}
            print [count, point.x, point.y, escaped.x, row, table, log];
            log = [];
            row = [row[0] % 100, 2, 3];""",
        attempt=ATTEMPTS, work=WORK, risk=RISKS, thrown=THROWN, store=STORES, jump=["", *JUMPS],
        handler=lambda: "show(e);\n" + scene.choice(HANDLERS),
    )
