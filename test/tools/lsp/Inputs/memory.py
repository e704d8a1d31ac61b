import resource

from client import Refused, ServerTest, at


class Memory(ServerTest):
    def test_the_other_documents_are_still_served(self):
        self.start()
        resource.prlimit(self.server.pid, resource.RLIMIT_AS, (100 << 20, 100 << 20))
        self.open("var a;" + "a;" * 3_000_000, "huge.lox")
        self.open("oops;")
        self.assertEqual(self.diagnostics(), ["0:0-4 undefined-variable"])
        self.assertEqual([each["params"]["message"] for each in self.unasked],
                         [f"Out of memory while checking '{self.uri('huge.lox')}'."])
        self.assertRaisesRegex(Refused, "-32603 Out of memory",
                               self.about, "hover", "huge.lox", position=at(0, 4))
