"""Calls every native, with usual arguments and then with odd or wrong ones."""
from generator.scene import NOT_NUMBERS, ODD_NUMBERS, Scene

# All that a generated program may end with: 0 and 70 also come about with no call of exit().
EXIT_STATUSES = (0, 3, 70, 255)
MATHS = ["sqrt", "floor", "ceil", "abs", "sin", "cos", "exp", "log", "round", "tan"]
TEXTS = '`"text"|("number " + str(tick))|" Two  Words "`'
CALLS = [
    *(f"{name}(@number)" for name in MATHS),
    "pow(@number, `2|0.5|-1|0|@number`)", "min(@number, @number)", "max(@number, @number)",
    "len(`@text|list|map`)", "substring(@text, @index, `2|3`)", "ord(@text[@index])",
    "chr(@index + `48|97|200`)", "str(@any)", "type(@any)", "num(str(@number))",
    'num(`@text|" 12 "|"1e3"|"-0"|"1e"|""`)',
    "Map()", "list.append(@any)", "list.insert(@index, @any)", "list.pop()", "list.remove(@index)",
    "map.has(@any)", "map.keys()", "(map[tick] = 1, map.remove(tick))",
    "write(@any)", "print_error(@any)", "readLine()", "getc()", "readFile(args()[0])",
    "len(args())", "clock() >= 0",
    "atan2(@number, @number)", "fixed(@number, `@index|20`)", "random()",
    "(seedRandom(@number), random())", "assert(`tick + 1|@index`, @any)", "List(@index, @any)",
    '(writeFile("written.txt", @text), readFile("written.txt"))',
    *(f"text.{name}(@part)" for name in ["split", "indexOf", "contains", "startsWith", "endsWith"]),
    "text.trim()", "text.upper()", "text.lower()", "text.replace(@part, @text)",
    "text.repeat(@index)", "text.padLeft(@index * 6)", "text.padRight(@index * 6)",
    "text.slice(@index, `2|3`)",
    "list.join(@part)", "list.slice(@index, `2|5`)", "list.indexOf(@any)", "list.contains(@any)",
    "(list.reverse(), list)", "list.map(`str|type`)", "list.filter(fun (v) { return v != @any; })",
    "(list.sort(fun (a, b) { return str(a) < str(b); }), list)",
    "map.get(@any, @any)", "map.values()",
]


def write(scene: Scene) -> str:
    def argument(usual: str, odd: list[str]) -> str:
        if scene.chance(0.5):
            return usual
        return scene.late(usual, scene.choice(NOT_NUMBERS + odd if scene.fails else odd))

    calls = [f"print {call};" for call in scene.sample(CALLS, 6)]
    if scene.chance(0.15):
        calls.append(scene.surprise(f"exit({scene.choice(EXIT_STATUSES)});"))
    if scene.chance(0.3):
        calls.append(f"var taken = {scene.choice(MATHS)};\nprint taken(@number);")
    if scene.fails and scene.chance(0.3):
        calls.append(scene.surprise("`sqrt()|len(1, 2)|[].pop()|map.remove(-1)|chr(256)`;"))
    if scene.fails and scene.chance(0.2):
        calls.append(scene.surprise('`assert(nil, list)|[1, "a"].sort()|writeFile(".", "")`;'))
    return scene.program(
        state='seedRandom(1);\nvar list = [];\nvar map = Map();\nmap["one"] = 1;',
        code="",
        turn="""
            while (len(list) < 5) list.append(tick);
            var text = @text;
            @calls
            while (len(list) > 8) list.remove(0);""",
        after="print [list, map];",
        calls="\n".join(calls),
        number=lambda: argument("`tick|(tick / 4)|(3 - tick)`", ODD_NUMBERS),
        index=lambda: argument("(tick % 3)", ["0.5", "-1", "300"] if scene.fails else ["-0"]),
        text=lambda: argument(TEXTS, ['"123"', f'"{"long" * 10}"']),
        part=lambda: argument('`"t"|" "|"er"|str(tick % 10)`', ['""', '"text"', '"no such part"']),
        any=lambda: argument('`tick|"one"|nil`', [*NOT_NUMBERS, "0.5", "[tick]", "map.keys"]),
    )
