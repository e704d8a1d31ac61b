"""Families of programs, in each of which one thing varies.

The members of a sweep all do about the same work, so they should take about the same time. Those
of a growth do work in proportion to their size.
"""
from collections.abc import Callable
from dataclasses import dataclass

Writer = Callable[[int], str]

WORK = 8_000_000  # Operations of the kind that a sweep is about.


@dataclass(frozen=True)
class Family:
    name: str
    purpose: str
    write: Writer
    values: tuple[int, ...]
    grows: bool


FAMILIES: dict[str, Family] = {}


def _family(*values: int, grows: bool) -> Callable[[Writer], Writer]:
    def add(write: Writer) -> Writer:
        name = write.__name__
        FAMILIES[name] = Family(name, write.__doc__ or "", write, values, grows)
        return write

    return add


def sweep(*values: int) -> Callable[[Writer], Writer]:
    return _family(*values, grows=False)


def growth(size: int) -> Callable[[Writer], Writer]:
    return _family(size, 10 * size, grows=True)


def each(count: int, text: str, between: str = "\n") -> str:
    """The text that many times, with a number for `$`."""
    return between.join(text.replace("$", str(number)) for number in range(count))


def repeat(times: int, body: str) -> str:
    """A loop over `i` that may add to `sum`, which is then printed."""
    return f"""
fun run() {{
  var sum = 0;
  for (var i = 0; i < {times}; i = i + 1) {{
    {body}
  }}
  return sum;
}}
print run();
"""


def instances(count: int, members: str) -> str:
    """`all`: an instance of each of that many classes, whose fields are in several places."""
    classes = "\n".join(
        f"class C{at} {{ init() {{ {each(at % 7, 'this.pad$ = 0;', ' ')} this.n = {at}; "
        f"this.f = plain; }} {members} }}"
        for at in range(count)
    )
    return f"fun plain() {{ return 1; }}\n{classes}\nvar all = [{each(count, 'C$()', ', ')}];\n"


@sweep(4, 30, 70, 300)
def fields(count: int) -> str:
    """Fields of one object, all read and written."""
    return f"class Wide {{ init() {{ {each(count, 'this.f$ = $;')} }} }}\nvar o = Wide();" + repeat(
        WORK // count, each(count, "o.f$ = o.f$ + 1;") + " sum = o.f0;"
    )


@sweep(4, 30, 70, 200)
def new_fields(count: int) -> str:
    """Fields that each new object is given."""
    return f"class Wide {{ init(n) {{ {each(count, 'this.f$ = n;')} }} }}\nvar o;" + repeat(
        WORK // count, "o = Wide(i); sum = sum + o.f1;"
    )


@sweep(1, 4, 16, 200)
def classes_read(count: int) -> str:
    """Classes at a site that does arithmetic on a field."""
    return instances(count, "") + repeat(WORK, f"sum = sum + all[i % {count}].n * 2;")


@sweep(1, 4, 16, 200)
def classes_invoke(count: int) -> str:
    """Classes at a site that calls a method."""
    return instances(count, "get() { return this.n; }") + repeat(
        WORK, f"sum = sum + all[i % {count}].get();"
    )


@sweep(1, 4, 16, 200)
def classes_bind(count: int) -> str:
    """Classes at a site that takes a method as a value."""
    return instances(count, "get() { return this.n; }") + repeat(
        WORK // 2, f"var get = all[i % {count}].get; sum = sum + get();"
    )


@sweep(1, 4, 16, 200)
def classes_field_call(count: int) -> str:
    """Classes at a site that calls a function in a field."""
    return instances(count, "") + repeat(WORK, f"sum = sum + all[i % {count}].f();")


@sweep(1, 4, 16, 200)
def classes_construct(count: int) -> str:
    """Classes that one site calls."""
    return (
        each(count, "class C$ { init(n) { this.n = n; } }")
        + f"\nvar all = [{each(count, 'C$', ', ')}];"
        + repeat(WORK // 2, f"sum = sum + all[i % {count}](i).n;")
    )


@sweep(1, 4, 16, 200)
def callees(count: int) -> str:
    """Functions that one site calls."""
    return (
        each(count, "fun f$(n) { return n + $; }")
        + f"\nvar all = [{each(count, 'f$', ', ')}];"
        + repeat(WORK, f"sum = all[i % {count}](sum);")
    )


@sweep(2, 8, 64)
def superclasses(depth: int) -> str:
    """Classes that one call goes up through with `super`."""
    line = "\n".join(
        f"class C{at + 1} < C{at} {{ up(n) {{ return super.up(n) + 1; }} }}" for at in range(depth)
    )
    return f"class C0 {{ up(n) {{ return n; }} }}\n{line}\nvar o = C{depth}();" + repeat(
        WORK // depth, "sum = o.up(sum);"
    )


@sweep(4, 30, 240)
def locals_live(count: int) -> str:
    """Locals that are all live round a loop."""
    steps = "\n".join(f"v{at} = v{(at + 1) % count} - v{at} * 0.5;" for at in range(count))
    return f"""
fun run() {{
  {each(count, 'var v$ = $;')}
  for (var i = 0; i < {2 * WORK // count}; i = i + 1) {{
    {steps}
    if (abs(v0) > 1000) {{ {each(count, 'v$ = $;')} }}
  }}
  return v0;
}}
print run();
"""


@sweep(3, 8, 40, 200)
def arguments(count: int) -> str:
    """Arguments of a recursive call."""
    names = each(count, "a$", ", ")
    return (
        f"fun down(n, {names}) {{ if (n == 0) return a0; return down(n - 1, {names}) + 1; }}"
        + repeat(WORK // count // 5, f"sum = sum + down(20, {each(count, 'i', ', ')});")
    )


@sweep(2, 12, 200)
def captures(count: int) -> str:
    """Variables that each new closure captures and changes."""
    return f"""
var last;
fun make(n) {{
  {each(count, 'var v$ = n;')}
  fun bump() {{ {each(count, 'v$ = v$ + 1;')} return v0; }}
  return last = bump;
}}""" + repeat(WORK // count, "sum = sum + make(i)();")


@sweep(10, 1000, 100_000)
def recursion(depth: int) -> str:
    """Depth of a recursion that allocates."""
    down = "fun down(n, list) { if (n == 0) return 0; return down(n - 1, [n]) + list[0]; }"
    return down + repeat(WORK // depth, f"sum = sum + down({depth}, [1]);")


@sweep(4, 100, 10_000, 1_000_000)
def list_sizes(size: int) -> str:
    """Items in each list that is built."""
    return repeat(
        WORK // size,
        f"var xs = []; for (var k = 0; k < {size}; k = k + 1) xs.append(k); sum = sum + xs[1];",
    )


@sweep(4, 100, 10_000)
def map_sizes(size: int) -> str:
    """Keys in each map that is built."""
    return repeat(
        WORK // size // 2,
        f"var m = Map(); for (var k = 0; k < {size}; k = k + 1) m[k] = k; sum = sum + m[1];",
    )


@sweep(3, 20, 1000, 100_000)
def equal_strings(length: int) -> str:
    """Length of two equal strings that are compared."""
    return f"""
fun build() {{ var s = ""; for (var i = 0; i < {length}; i = i + 1) s = s + "x"; return s; }}
var texts = [build(), build()];""" + repeat(WORK, "if (texts[i % 2] == texts[0]) sum = sum + 1;")


@sweep(10, 30, 48, 62)
def dividends(bits: int) -> str:
    """Bits in the dividend of `%`."""
    return repeat(WORK, f"sum = ((sum + 1) * {2 ** (bits - 10) + 1} + i % 7) % 1021;")


@sweep(0, 1, 2, 3)
def class_place(place: int) -> str:
    """Where a class is declared: at the top, in a block, in a function, in each call of one."""
    declare = "class P { init(x) { this.x = x; } twice() { return this.x * 2; } }"
    loop = "for (var k = 0; k < 40; k = k + 1) sum = sum + P(k).twice();"
    return [
        declare + repeat(WORK // 80, loop),
        "{" + declare + repeat(WORK // 80, loop) + "}",
        "fun main() {" + declare + repeat(WORK // 80, loop) + "} main();",
        repeat(WORK // 80, declare + loop),
    ][place]


@sweep(0, 1, 2)
def variable_place(place: int) -> str:
    """Where a loop's variables are: locals, globals, captures."""
    declare = "var sum = 0; var i = 0;"
    loop = f"while (i < {2 * WORK}) {{ sum = sum + i % 3; i = i + 1; }} print sum;"
    return [
        f"{{ {declare} {loop} }}",
        declare + loop,
        f"{{ {declare} fun run() {{ {loop} }} run(); }}",
    ][place]


@sweep(10, 300, 5000)
def function_size(lines: int) -> str:
    """Lines in one hot function."""
    body = each(lines, "if (x > $) x = x - i % 5; else x = x + $;")
    big = f"fun big(x, i) {{\n{body}\nreturn x; }}"
    return big + repeat(4 * WORK // lines, "sum = big(sum, i);")


@sweep(8, 60, 400)
def new_arms(count: int) -> str:
    """Arms of a dispatch loop, which meets them one after another as it runs."""
    def arms(first: int, end: int) -> str:
        if end - first == 1:
            return f"sum = (sum + {first}) % 1000;"
        middle = (first + end) // 2
        return f"if (op < {middle}) {{ {arms(first, middle)} }} else {{ {arms(middle, end)} }}"

    return repeat(WORK, f"var op = i % (1 + floor(i / {WORK // count}));\n{arms(0, count)}")


@growth(200_000)
def read_while_appending(size: int) -> str:
    """A string that is read as it grows at its end."""
    return 'var s = "a";' + repeat(size, 's = s + "b"; if (s[len(s) - 1] == "b") sum = sum + 1;')


@growth(200_000)
def read_while_prepending(size: int) -> str:
    """A string that is read as it grows at its start."""
    return 'var s = "a";' + repeat(size, 's = "b" + s; if (s[0] == "b") sum = sum + 1;')


@growth(200_000)
def string_tail(size: int) -> str:
    """A string whose tail is taken again and again."""
    return f'var s = ""; while (len(s) < {size}) s = s + "ab";' + repeat(
        size, "s = substring(s, 1, len(s)); sum = sum + len(s);"
    )


@growth(200_000)
def list_front(size: int) -> str:
    """A list that is filled and then emptied at its front."""
    return f"var xs = []; while (len(xs) < {size}) xs.insert(0, 1);" + repeat(
        size, "sum = sum + xs.remove(0);"
    )


@growth(500_000)
def live_links(size: int) -> str:
    """A linked list that is all live."""
    return "class Link { init(next) { this.next = next; } } var head;" + repeat(
        size, "head = Link(head); sum = i;"
    )


@growth(400)
def fragments(count: int) -> str:
    """Large lists that are made in a heap full of smaller holes."""
    return """
fun filled(n) { var xs = []; while (len(xs) < n) xs.append(0); return xs; }
var kept = [];""" + repeat(
        count, "filled(1100); kept.append(filled(1100)); sum = len(filled(4200));"
    )


def _functions(lines: int) -> str:
    text = "fun f$(a, b) {\n  var c = a * $ + b;\n  if (c > 10) c = c - a;\n  return c + 1;\n}"
    return each(lines // 5, text) + "\n"


@growth(10_000)
def unused_functions(lines: int) -> str:
    """Lines of functions that never run."""
    return _functions(lines) + "print 1;"


@growth(10_000)
def functions_once(lines: int) -> str:
    """Lines of functions that each run once."""
    return _functions(lines) + "var t = 0;\n" + each(lines // 5, "t = f$(1, t) % 97;") + "print t;"


@growth(10_000)
def script_once(lines: int) -> str:
    """Lines of a script that runs once."""
    return "var t = 0;\n" + each(lines, "t = t + $; if (t > 999) t = t - 999;") + "\nprint t;"


@growth(10_000)
def functions_then_loop(lines: int) -> str:
    """Lines of functions, followed by one hot loop."""
    return _functions(lines) + repeat(8 * WORK, "sum = sum + i % 7;")
