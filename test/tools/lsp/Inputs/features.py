from client import Refused, ServerTest, brief

SHAPES = """\
// The area of a rectangle.
// Both sides are in metres.
fun area(w, h) { return w * h; }
class Shape {
  init(name) { this.name = name; this.parts = []; }
  describe() { return this.name; }
  static unit() { return Shape("unit"); }
}
"""


class Diagnostics(ServerTest):
    def test_errors_and_warnings_together(self):
        self.open("print 1 +;\nfun f() { var idle; }\nf(1);\n{ var a; var a; }")
        self.assertEqual(self.diagnostics(), [
            "0:9-10 expect-expression", "3:13-14 duplicate-variable", "1:14-18 unused-local",
            "2:0-1 wrong-arity"])
        _, duplicate, unused, _ = self.published[self.uri("main.lox")]
        self.assertEqual((duplicate["severity"], unused["severity"], unused["tags"]), (1, 2, [1]))
        self.assertEqual(brief(duplicate["relatedInformation"][0]["location"]["range"]), "3:6-7")

    def test_an_error_causes_no_warning(self):
        for text in ("function f(a) { return a; }\nf(1);",
                     "fun f(a b) {\n  return b;\n}\nf(1, 2);",
                     "fun f() {\n  var a = 1;\n  print 1 2 + a;\n}",
                     "fun e() { g(); }\nfun f() {\n  if (f) {\n}\nfun g() {}\n",
                     'fun e() { g(); }\nprint "a;\nfun g() {}\n',
                     "while (true) {\n  1 2 break;\n}\nprint 1;",
                     'import "absent";\nanything();',
                     'import "absent" as m;\nm.anything();'):
            self.open(text)
            self.assertEqual(len(self.diagnostics()), 1, text)

    def test_unreachable_statements_are_one_range(self):
        self.open("fun f() {\n  return;\n  f();\n  f();\n}")
        self.assertEqual(self.diagnostics(), ["2:2-3:6 unreachable-code"])

    def test_importers_follow_an_unsaved_buffer(self):
        self.save("sub/lib.lox", "fun f(a) {}")
        self.save("sub/middle.lox", 'import "lib";')
        self.open('import "sub/middle";\nimport "sub/lib"; f(1);')
        self.open("fun f(a) {}", "sub/lib.lox")
        self.assertEqual(self.diagnostics(), [])
        self.change({"text": "fun f() { oops; }"}, name="sub/lib.lox")
        self.assertEqual(self.diagnostics(), ["1:18-19 wrong-arity"])
        self.change({"text": "fun f(a) { print; print; }"}, name="sub/lib.lox")
        self.assertEqual(self.diagnostics(), ["0:7-19 expect-expression"])
        self.notify("textDocument/didClose", {"textDocument": {"uri": self.uri("sub/lib.lox")}})
        self.assertEqual(self.diagnostics() + self.diagnostics("sub/lib.lox"), [])

    def test_a_file_appears(self):
        self.open('import "lib";')
        self.assertEqual(self.diagnostics(), ["0:7-12 unreadable-import"])
        self.save("lib.lox", "")
        self.notify("workspace/didChangeWatchedFiles", {"changes": []})
        self.assertEqual(self.diagnostics(), [])

    def test_a_new_file_is_opened(self):
        self.open('import "lib";')
        self.assertEqual(self.diagnostics(), ["0:7-12 unreadable-import"])
        self.save("lib.lox", "")
        self.open("", "lib.lox")
        self.assertEqual(self.diagnostics(), [])

    def test_the_dialect(self):
        self.start(flags=["--std=clox"])
        self.open("len;")
        self.assertEqual(self.diagnostics(), ["0:0-3 undefined-variable"])


class Navigation(ServerTest):
    def setUp(self):
        super().setUp()
        self.save("shapes.lox", SHAPES)

    def test_definition(self):
        two = "class A { m() {} }\nclass B < A { m() {} }\n"
        for text, expected in (
                ("var a; fun f(a) { return fun () { return |a; }; }", ["main.lox 0:13-14"]),
                ("fun f() { g|(); } fun g() {}", ["main.lox 0:21-22"]),
                ('import "shapes"; ar|ea;', ["shapes.lox 2:4-8"]),
                ('import "shapes" as s; s.Shape("").|parts;', ["shapes.lox 4:38-43"]),
                ('import "shapes" as s; |s.area;', ["main.lox 0:19-20"]),
                ('import "sha|pes";', ["shapes.lox 0:0-0"]),
                (two + "var b = B(); b.|m();", ["main.lox 1:14-15"]),
                (two + "fun f(x) { x.|m(); }", ["main.lox 0:10-11", "main.lox 1:14-15"]),
                (two + "class C < A { m() { super.|m(); } }", ["main.lox 0:10-11"]),
                ("print 1 +;\nprint |a +;\nvar a;", ["main.lox 2:4-5"]),
                ("fun f() {\n  |g();\n  }\n}\nfun g() {}", ["main.lox 4:4-5"]),
                ("|len; // len", [])):
            self.assertEqual(self.places(self.ask("definition", text)), expected, text)

    def test_the_later_of_two_methods_stands(self):
        text = "class A { m() {} }\nclass B < A { m() {} m() {} } B().|m();"
        self.assertEqual(self.places(self.ask("definition", text)), ["main.lox 1:21-22"])

    def test_a_method_that_the_first_value_lacks(self):
        found = self.ask("definition", 'class A { m() {} } var a = ""; a = A(); a.|m();')
        self.assertEqual(self.places(found), ["main.lox 0:10-11"])
        self.assertIsNone(self.ask("definition", 'class A { trim() {} } "".|trim();'))

    def test_references_reach_importers_that_are_not_open(self):
        self.save("sub/a.lox", 'import "../shapes" as s; s.area(1, 2);')
        self.save("b.lox", 'import "shapes"; fun area() {} area();')
        self.save("c.lox", "area();")
        marked = SHAPES.replace("fun area", "fun |area")
        for wanted, declaration in ((True, ["shapes.lox 2:4-8"]), (False, [])):
            found = self.ask("references", marked, "shapes.lox",
                             context={"includeDeclaration": wanted})
            self.assertEqual(self.places(found), declaration + ["sub/a.lox 0:27-31"])

    def test_hover(self):
        for text, expected in (
                ("|area;", "fun area(w, h)\n\nThe area of a rectangle.\nBoth sides are in metres."),
                ("class |Box < Shape {}", "class Box(name) < Shape"),
                ("Shape.|unit();", "static Shape.unit()"),
                ('var |s = Shape("");', "var s: Shape"),
                ('Shape("").|parts;', "(field) Shape.parts: list"),
                ("fun f(|a) {}", "(parameter) a"),
                ("|len;", "len(list|map|string) -> number"),
                ('"".|split;', "string.split(string) -> list")):
            contents = self.ask("hover", 'import "shapes";\n' + text)["contents"]
            self.assertEqual(contents, {"kind": "plaintext", "value": expected})
        self.assertIsNone(self.ask("hover", "print 1|2;"))

    def test_hover_drops_every_slash_of_a_comment(self):
        contents = self.ask("hover", "/// One.\n///\n///  Two.\nvar |a;")["contents"]
        self.assertEqual(contents["value"], "var a\n\nOne.\n\n Two.")

    def test_hover_shows_only_the_comment_lines_just_above(self):
        for text, comment in (('var s = "x\n// y";\nvar |a;', ""),
                              ("/* x\n// y */\nvar |a;", ""),
                              ("var b; // y\nvar |a;", ""),
                              ("// y\n\nvar |a;", ""),
                              ("// y\nvar b; var |a;", ""),
                              ("// x\n\n// y\nvar |a;", "y"),
                              ("class A { init() {\n  // y\n  this.|a = 1;\n} }", "y"),
                              ("class A {\n  // y\n  static |a() {}\n}", "y")):
            shown = self.ask("hover", text)["contents"]["value"]
            self.assertEqual(shown.partition("\n\n")[2], comment, text)

    def test_outline(self):
        def flat(symbols):
            return [(each["name"], each["kind"], brief(each["range"]),
                     *flat(each.get("children", []))) for each in symbols]

        self.open('import "shapes";\nvar v = ;\nclass A {\n  init() { this.x = 1; this.x = 2; }\n'
                  "}\nfun f(p) { var l; fun g() {} }")
        self.assertEqual(flat(self.about("documentSymbol")), [
            ("v", 13, "1:0-9"),
            ("A", 5, "2:0-4:1", ("init", 9, "3:2-36"), ("x", 8, "3:16-17")),
            ("f", 12, "5:0-30", ("g", 12, "5:18-28"))])
        self.start({})
        self.open("class A { m() {} }")
        listed = [(each["name"], each.get("containerName"), brief(each["location"]["range"]))
                  for each in self.about("documentSymbol")]
        self.assertEqual(listed, [("A", None, "0:0-18"), ("m", "A", "0:10-16")])


class Rename(ServerTest):
    def rename(self, marked, new="z", name="main.lox"):
        changes = self.ask("rename", marked, name, newName=new)["changes"]
        return self.places([{"uri": uri, **edit} for uri in changes for edit in changes[uri]])

    def test_a_local(self):
        text = "var a; { var a = 1; |a += 1; print '${a}'; } a; print +;"
        self.assertEqual(self.rename(text),
                         ["main.lox 0:13-14", "main.lox 0:20-21", "main.lox 0:37-38"])
        prepared = self.ask("prepareRename", text)
        self.assertEqual((brief(prepared["range"]), prepared["placeholder"]), ("0:20-21", "a"))
        self.assertIsNone(self.ask("prepareRename", "pri|nt 1;"))

    def test_a_class_and_an_alias(self):
        self.save("lib.lox", "class A {} class B < A {}")
        self.assertEqual(self.rename('import "lib" as m; m.|A;'),
                         ["lib.lox 0:6-7", "lib.lox 0:21-22", "main.lox 0:21-22"])
        self.assertEqual(self.rename('import "lib" as m; |m.A;'),
                         ["main.lox 0:16-17", "main.lox 0:19-20"])

    def test_a_method_that_a_library_calls(self):
        self.save("lib.lox", "fun f(x) { x.m(); }")
        self.save("other.lox", 'import "lib"; class B { m() {} }')
        self.save("stranger.lox", "// No import.\nclass C { m() {} }")
        self.assertEqual(self.rename('import "lib"; class A { |m() {} }'),
                         ["lib.lox 0:13-14", "main.lox 0:24-25", "other.lox 0:24-25"])

    def test_a_method_with_a_built_in_name(self):
        self.assertEqual(self.rename("class A { |pop() {} } A().pop(); [1].pop();"),
                         ["main.lox 0:10-13", "main.lox 0:25-28"])

    def test_names_that_only_look_taken(self):
        self.assertEqual(len(self.rename("class A { |m() {} } class B { z() {} }")), 1)
        self.assertEqual(len(self.rename("fun f() { max(); } fun |max() { max(); }")), 3)

    def test_a_field_that_an_error_has_too(self):
        text = "class A { init() { this.|line = 1; } } fun show(x) { print x.line; }\n"
        self.assertEqual(len(self.rename(text + "try {} catch (e) { print e.message; }")), 2)
        self.assertRaisesRegex(Refused, "built-in", self.rename,
                               text + "try {} catch (e) { show(e); }")

    def test_a_superclass_that_is_not_known(self):
        text = "class A { z() {} } fun mix(Base) { class B < Base {} class C < B { |m() {} } }"
        self.assertRaisesRegex(Refused, "already means", self.rename, text)
        self.assertEqual(len(self.rename(text, "fresh")), 1)

    def test_refusals(self):
        self.save("user.lox", 'import "main"; var taken; print shared;')
        self.save("main.lox", "")
        for text, new, why in (
                ("var |a;", "class", "not a name"),
                ("var |a;", "b c", "not a name"),
                ("var |a; var b;", "b", "already means"),
                ("var |a; fun f(b) { return a; }", "b", "already means"),
                ("fun f(|a) { return len(a); }", "len", "already means"),
                ("var |shared;", "taken", "already means"),
                ("class A { m() {} } class B < A { |n() {} }", "m", "already means"),
                ("fun f(o) { o.|a = 1; o.b = 2; }", "b", "already means"),
                ("var old = max; fun |max() {}", "z", "built-in"),
                ("|len;", "z", "does not declare"),
                ("class A { |init() {} }", "z", "calling a class"),
                ("class A { |pop() {} } fun f(x) { x.pop(); }", "z", "built-in"),
                ("class A { |line() {} } try {} catch (e) { e.line; }", "z", "built-in"),
                ("var |a; print 1 2 a;", "z", "syntax error")):
            self.assertRaisesRegex(Refused, f"-32803 .*{why}", self.rename, text, new)


class Completion(ServerTest):
    def labels(self, marked):
        self.save("shapes.lox", SHAPES)
        return {item["label"] for item in self.ask("completion", marked)}

    def test_names_in_scope(self):
        labels = self.labels('import "shapes";\nfun f(p) {\n  { var gone; }\n  var here;\n'
                             "  var own = |\n  var below;\n}\nvar later;")
        self.assertLessEqual({"p", "here", "f", "later", "area", "len", "while", "try"}, labels)
        self.assertEqual({"gone", "below", "own", "w", "describe"} & labels, set())
        self.assertNotIn("area", self.labels('import "shapes" as s; a|'))

    def test_after_a_dot(self):
        instance = {"init", "name", "parts", "describe"}
        for text, expected in (
                ("s.|", {"area", "Shape"}),
                ("s.ar|ea(1, 2);", {"area", "Shape"}),
                ("Shape.|", {"unit"}),
                ('var x = Shape("");\nprint len(x.|\nvar y;', instance),
                ("class B < Shape {\n  m() {\n    this.|\n  }\n}", instance | {"m"}),
                ("class B < Shape {\n  m() {\n    if (this.|\n}", instance | {"m"}),
                ("var m = {};\nprint '${m.|}';", {"get", "has", "keys", "remove", "values"})):
            self.assertEqual(self.labels('import "shapes"; import "shapes" as s;\n' + text),
                             expected, text)
        parts = self.labels('import "shapes"; Shape("").parts.|')
        self.assertEqual({"append", "split", "name"} & parts, {"append"})
        self.assertLessEqual(instance | {"append", "split", "keys"},
                             self.labels('import "shapes"; fun f(x) { x.| }'))

    def test_super_has_only_methods(self):
        self.assertEqual(self.labels('import "shapes"; class B < Shape { m() { super.| } }'),
                         {"init", "describe"})

    def test_a_caught_error(self):
        self.assertLessEqual({"message", "line"}, self.labels("try {} catch (e) { e.| }"))

    def test_below_a_number_that_lacks_its_semicolon(self):
        self.assertIn("total", self.labels("var total = 1\nto|"))
        self.assertEqual(self.labels("var total = 1|\n"), set())

    def test_where_nothing_fits(self):
        for text in ("// a.|", "/* | */", 'print "a.|";', "print 1.|", "var |", "fun f(a, |) {}"):
            self.assertEqual(self.labels(text), set(), text)


class Formatting(ServerTest):
    def edits(self, text):
        self.open(text)
        edits = self.about("formatting", options={"tabSize": 8, "insertSpaces": False})
        return edits and [(brief(each["range"]), each["newText"]) for each in edits]

    def test_formatting(self):
        self.assertEqual(self.edits("var a;\nprint  1+2 ;\nvar b;\n"),
                         [("1:0-2:0", "print 1 + 2;\n")])
        self.assertEqual(self.edits("\ufeffa ;\r\nb ;"), [("0:1-1:3", "a;\r\nb;\r\n")])
        self.assertEqual(self.edits("print 1;\n"), [])
        self.assertIsNone(self.edits("print  1 +;"))
