"""Objects with 30 to 70 fields, on both sides of the number that fit in the object itself."""
from generator.scene import Scene


def write(scene: Scene) -> str:
    count = scene.choice([scene.randint(30, 70), scene.randint(61, 66)])
    names = [f"f{n}" for n in range(count)]
    split = scene.choice([0, scene.randrange(count), count])

    def assign(receiver: str, fields: list[str]) -> str:
        return "\n".join(f"{receiver}.{name} = n + {name[1:]};" for name in fields)

    return scene.program(
        state="""
            class Wide {
              init(n) {
                @inside
              }
              sum() { return this.@field + this.@field + this.@last; }
            }
            class Wider < Wide { init(n) { this.first = n; super.init(n); } }
            fun fill(o, n) {
              @outside
              return o;
            }
            var kept = fill(Wide(0), 0);""",
        code="",
        turn="""
            var o = fill(@klass(tick), tick);
            o.@field = o.@field * 2 + kept.@field;
            kept.@last = o.@field + 0.5;
            @change
            print o.sum() + kept.sum();""",
        after="\n".join(f"print kept.{name};" for name in names),
        inside=assign("this", names[:split]), outside=assign("o", names[split:]),
        klass=["Wide", scene.late("Wide", "Wider")],
        change=scene.surprise(scene.choice([
            "kept = fill(Wider(tick), 1);",
            "kept.added = Wide(tick);\nkept.@field = -0;",
            *(["kept.@last = nil;", "kept = Wide(1);"] if scene.fails else []),
        ])),
        field=names, last=names[-1],
    )
