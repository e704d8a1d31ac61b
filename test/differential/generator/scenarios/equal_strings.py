"""Long strings that were built apart are compared, and may then share bytes, and then one grows."""
from generator.scene import Scene


def write(scene: Scene) -> str:
    return scene.program(
        state="""
            fun forwards(n) {
              var s = "";
              for (var i = 0; i < n; i = i + 1) s = s + "0123456789";
              return s;
            }
            fun backwards(n) {
              var s = "";
              for (var i = 0; i < n; i = i + 1) s = "0123456789" + s;
              return s;
            }
            fun cut(n) { return substring(forwards(n + 2), 10, 10 * n + 10); }
            fun ends(s) {
              return substring(s, 0, 3) + str(len(s)) + substring(s, len(s) - 3, len(s));
            }
            var a = @build;
            var b = @build;
            var c = @build;
            var seen = Map();""",
        code="",
        turn="""
            print @any == @any;
            @uses
            print a == b;
            print ends(a) + ends(b) + ends(c);""",
        after="print a;\nprint b;\nprint c;\nprint len(seen);",
        uses="\n".join(scene.choices([
            "@any = @build;",
            'a = a + "x";\nb = b + "`x|x|y`";',
            'a = "<" + a;\nb = "`<|<|>`" + b;',
            'print ends(@any + "p") + ends(@any + "q") + ends("r" + @any);',
            'print @any + "p" == @any + "`p|q`";',
            "seen[@any] = tick;\nprint seen.has(@any);",
            "c = substring(a, `0|1`, len(a));\nprint c == b;",
            scene.surprise('@any = @any + "!";'),
        ], k=scene.randint(2, 5))),
        build=f"`forwards|backwards|cut`({scene.choice([2, 4, 7, 13, 30, 110])})",
        any=["a", "b", "c"],
    )
