"""Runs of has, get and set on one key, with changes to the map or the key between them."""
from generator.scene import Scene

KEYS = [
    "(tick % @spread)", "((tick % @spread) - 2) * 0", "(tick % @spread) / 2",
    "(tick % @spread) * 4294967296", "chr(97 + (tick % @spread))",
    '"key" + str((tick % @spread) * 99)',
    '"a key that is longer than thirty-two bytes: " + str(tick % @spread)',
    "objects[tick % len(objects)]",
]
BETWEEN = [
    "`map|alias`[key] = 100;",
    "if (alias.has(key)) alias.remove(key);",
    "for (var i = 0; i < `9|40`; i = i + 1) alias[-1 - i] = i;",
    "var all = map.keys();\nfor (var i = 0; i < len(all); i = i + 1) map.remove(all[i]);",
    "map = Map();",
    "key = @key;",
]
SEQUENCES = [
    "if (map.has(key)) {\n@between\nmap[key] = @get + 1;\n} else {\nmap[key] = 1;\n}",
    "if (!map.has(key)) {\n@between\nmap[key] = 0;\n}\nmap[key] = map[key] + tick;",
    "map[key] = tick;\n@between\nprint @get;",
    "map[key] = map.get(key, 0) + 1;\n@between\nprint map.get(key, nil);",
    "map[key] = map.get(key, tick);\nmap[key] += 1;\n@between\nprint map.values();",
    "var had = map.has(key);\n@between\nprint [had, map.has(key)];\nmap[key] = len(map);",
]


def write(scene: Scene) -> str:
    def between() -> str:
        change = scene.choice(BETWEEN)
        return change if scene.chance(0.2) else scene.surprise(change)

    usual = scene.choice(KEYS)
    odd = scene.choice(KEYS + ["nil", "-0", "1 / 0"] + ["0 / 0"] * (4 * scene.fails))
    return scene.program(
        state="""
            class Thing {}
            var objects = [Thing(), Thing(), [], Map(), Thing, true];
            var map = Map();
            var alias = map;
            var key;""",
        code="",
        turn="""
            key = @first;
            @sequence
            `if ((tick % 3) == 0 and map.has(key)) print map.remove(key);|`
            print `len(map)|@get|len(map.keys())`;""",
        after="print map;\nprint alias.keys();",
        first=scene.late(usual, odd) if scene.chance(0.6) else usual,
        get="map[key]" if scene.fails else "(map.has(key) ? map[key] : -1)",
        sequence=SEQUENCES, between=between, key=KEYS, spread=scene.choice([2, 5, 13, 26]),
    )
