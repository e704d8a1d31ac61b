from client import Refused, ServerTest, at, brief


def edit(start, end, text):
    return {"range": {"start": at(*start), "end": at(*end)}, "text": text}


class Lifecycle(ServerTest):
    def test_order_of_requests(self):
        self.launch("--stdio")
        self.assertRaisesRegex(Refused, "-32002", self.request, "shutdown", None)
        self.request("initialize", {"capabilities": {}})
        self.assertRaisesRegex(Refused, "-32600", self.request, "initialize", {})
        self.assertRaisesRegex(Refused, "-32601", self.request, "textDocument/dance", {})
        self.assertIsNone(self.request("shutdown", None))
        self.assertRaisesRegex(Refused, "-32600", self.request, "shutdown", None)
        self.notify("exit", None)
        self.assertEqual(self.server.wait(), 0)

    def test_exit_without_shutdown(self):
        self.start()
        self.notify("exit", None)
        self.assertEqual(self.server.wait(), 1)

    def test_input_ends_within_a_message(self):
        self.start()
        self.write(b"Content-Length: 100\r\n\r\n{")
        self.server.stdin.close()
        self.assertEqual(self.server.wait(), 1)

    def test_only_what_the_client_supports(self):
        self.assertIs(self.start({})["renameProvider"], True)
        self.assertEqual(self.start()["renameProvider"], {"prepareProvider": True})
        self.start({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}})
        self.send({"jsonrpc": "2.0", "id": "watch", "result": None})
        self.request("shutdown", None)
        self.assertEqual([each["method"] for each in self.unasked], ["client/registerCapability"])

    def test_the_hover_format_that_the_client_prefers(self):
        for formats in (["markdown", "plaintext"], ["plaintext", "markdown"]):
            self.start({"textDocument": {"hover": {"contentFormat": formats}}})
            self.assertEqual(self.ask("hover", "|len;")["contents"]["kind"], formats[0])


class Malformed(ServerTest):
    def expect_error(self, code, id=None):
        reply = self.reply()
        self.assertEqual((reply["error"]["code"], reply["id"]), (code, id))
        self.assertEqual(self.diagnostics(), ["0:0-4 undefined-variable"])

    def setUp(self):
        super().setUp()
        self.open("oops;")

    def test_headers(self):
        for header in (b"hello", b"Content-Length: -5", b"Content-Length: " + b"9" * 30, b"A: b"):
            self.write(header + b"\r\n\r\n{}")
            self.expect_error(-32700)

    def test_bodies(self):
        for body in (b"", b"{", b'"\xff"', b"[" * 100000 + b"]" * 100000):
            self.send(body)
            self.expect_error(-32700)
        for body in ([], 3, {}, {"jsonrpc": "2.0", "id": [], "method": "shutdown"}):
            self.send(body)
            self.expect_error(-32600)
        for body in ({"jsonrpc": "2.0", "id": "a", "method": 1}, {"id": "a", "method": "shutdown"}):
            self.send(body)
            self.expect_error(-32600, "a")

    def test_parameters(self):
        for position in (None, {}, at(-1, 0), at(0, "1"), at(0.5, 0)):
            self.assertRaisesRegex(Refused, "-32602", self.about, "hover", position=position)
        self.assertRaisesRegex(Refused, "-32602", self.request, "textDocument/hover", [])
        self.assertRaisesRegex(Refused, "not open", self.about, "formatting", "other.lox")

    def test_a_bad_change_is_logged_and_changes_nothing(self):
        self.change({"text": ""}, {"text": 3})
        self.change(edit((0, 3), (0, 1), ""))
        self.change()
        self.assertEqual(self.diagnostics(), ["0:0-4 undefined-variable"])
        self.assertEqual([each["method"] for each in self.unasked], ["window/logMessage"] * 2)


class Positions(ServerTest):
    def test_encodings(self):
        # Before the name are six ASCII characters, an é and an emoji.
        for offered, chosen, column in ((None, "utf-16", 9), (["other", "utf-8"], "utf-8", 12),
                                        (["utf-32", "utf-16"], "utf-32", 8)):
            capabilities = self.start({"general": {"positionEncodings": offered}})
            self.assertEqual(capabilities["positionEncoding"], chosen)
            self.open('"😀";\n"é😀" +  oops;')
            self.assertEqual(self.diagnostics(), [f"1:{column}-{column + 4} "
                                                  "undefined-variable"])
            self.change(edit((1, column), (1, column + 4), "clock"))
            self.assertEqual(self.diagnostics(), [])
            self.assertEqual(brief(self.about("hover", position=at(1, column))["range"]),
                             f"1:{column}-{column + 5}")

    def test_half_a_surrogate_pair(self):
        # The last is a backslash and five more characters.
        for string, units in (("\ud83d", 1), ("\ude00\ud83d", 2), ("\ud83d😀", 3), ("\\ud83d", 6)):
            self.open(f'"{string}"; oops;')
            self.assertEqual(self.diagnostics(), [f"0:{units + 4}-{units + 8} undefined-variable"])

    def test_line_ends(self):
        for first, second in (("\r\n", "\r\n"), ("\r", "\r"), ("\n", "\r"), ("\r", "\r\n")):
            self.open(f"var a;{first}{second} b;{second}")
            self.assertEqual(self.diagnostics(), ["2:1-2 undefined-variable"])
            self.change(edit((0, 99), (2, 1), "a"), edit((99, 0), (99, 9), "c;"))
            self.assertEqual(self.diagnostics(),
                             ["0:6-8 undefined-variable", "1:0-1 undefined-variable"])

    def test_byte_order_mark(self):
        self.save("lib.lox", "\ufeffvar far;\r\n")
        self.open('\ufeffoops;\nimport "lib"; far;')
        self.assertEqual(self.diagnostics(), ["0:1-5 undefined-variable"])
        self.assertEqual(self.places(self.about("definition", position=at(1, 14))),
                         ["lib.lox 0:4-7"])

    def test_spellings_of_a_uri(self):
        self.save("a+b.lox", "")
        self.open('import "a+b"; x;')
        odd = self.uri("a+b.lox").replace("%2B", "+").replace("%C3%A9", "%c3%a9")
        for uri, text in ((odd, "var x;"), ("untitled:1", "y;")):
            self.notify("textDocument/didOpen",
                        {"textDocument": {"uri": uri, "version": 1, "text": text}})
        self.assertEqual(self.about("definition", position=at(0, 14))[0]["uri"], odd)
        self.assertEqual(len(self.published["untitled:1"]), 1)
