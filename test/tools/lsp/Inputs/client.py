"""A scripted client of `loxc --lsp`, and a base for tests that use it.

In a document's text, `|` marks the place that a request is about. Ranges come back as
"line:start-end", counted from 0 as the protocol does.
"""
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

MODERN = {
    "textDocument": {
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True},
        "publishDiagnostics": {"relatedInformation": True, "tagSupport": {"valueSet": [1]}},
        "rename": {"prepareSupport": True},
    },
}


class Refused(Exception):
    pass


def brief(span):
    start, end = span["start"], span["end"]
    last = "" if end["line"] == start["line"] else f"{end['line']}:"
    return f"{start['line']}:{start['character']}-{last}{end['character']}"


def at(line, character):
    return {"line": line, "character": character}


class ServerTest(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        self.root = Path(self.enterContext(tempfile.TemporaryDirectory(prefix="lox é ")))
        self.server = None

    def launch(self, *flags):
        self.server = self.enterContext(subprocess.Popen(
            [os.environ["LOXC"], "--lsp", *flags], stdin=subprocess.PIPE, stdout=subprocess.PIPE))
        self.published = {}
        self.unasked = []

    def start(self, capabilities=MODERN, flags=()):
        self.launch(*flags)
        result = self.request("initialize",
                              {"rootUri": self.root.as_uri(), "capabilities": capabilities})
        self.notify("initialized", {})
        return result["capabilities"]

    def write(self, data):
        self.server.stdin.write(data)
        self.server.stdin.flush()

    def send(self, body):
        data = body if isinstance(body, bytes) else json.dumps(body).encode()
        self.write(b"Content-Length: %d\r\n\r\n%s" % (len(data), data))

    def reply(self):
        while True:
            length = int(self.server.stdout.readline().removeprefix(b"Content-Length: "))
            self.assertEqual(self.server.stdout.readline(), b"\r\n")
            message = json.loads(self.server.stdout.read(length))
            self.assertEqual(message["jsonrpc"], "2.0")
            if "method" not in message:
                return message
            if message["method"] == "textDocument/publishDiagnostics":
                self.published[message["params"]["uri"]] = message["params"]["diagnostics"]
            else:
                self.unasked.append(message)

    def notify(self, method, params):
        self.send({"jsonrpc": "2.0", "method": method, "params": params})

    def request(self, method, params):
        self.send({"jsonrpc": "2.0", "id": 7, "method": method, "params": params})
        reply = self.reply()
        self.assertEqual(reply["id"], 7)
        if "error" in reply:
            raise Refused(f"{reply['error']['code']} {reply['error']['message']}")
        return reply["result"]

    def uri(self, name):
        return (self.root / name).as_uri()

    def save(self, name, text):
        (self.root / name).parent.mkdir(exist_ok=True)
        (self.root / name).write_bytes(text.encode())

    def open(self, text, name="main.lox"):
        if not self.server:
            self.start()
        item = {"uri": self.uri(name), "languageId": "lox", "version": 1, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": item})

    def change(self, *changes, name="main.lox"):
        self.notify("textDocument/didChange", {
            "textDocument": {"uri": self.uri(name), "version": 2}, "contentChanges": changes})

    def about(self, method, name="main.lox", **params):
        return self.request(f"textDocument/{method}",
                            {"textDocument": {"uri": self.uri(name)}, **params})

    def ask(self, method, marked, name="main.lox", **params):
        lines = marked[:marked.index("|")].split("\n")
        self.open(marked.replace("|", "", 1), name)
        return self.about(method, name, position=at(len(lines) - 1, len(lines[-1])), **params)

    def diagnostics(self, name="main.lox"):
        with self.assertRaises(Refused):  # Any request comes after what is due to be published.
            self.request("$/nothing", {})
        return [f"{brief(each['range'])} {each['code']}" for each in self.published[self.uri(name)]]

    def places(self, locations):
        prefix = self.root.as_uri() + "/"
        return [f"{each['uri'].removeprefix(prefix)} {brief(each['range'])}"
                for each in locations or []]
