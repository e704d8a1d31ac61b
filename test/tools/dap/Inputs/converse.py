"""converse.py LOXC SCRIPT: sends the script's messages to loxc --dap, and prints each reply.

`send BODY` frames a body, and `raw BYTES` sends bytes as they are. Both take Python's escapes, and
DEEP for very many brackets. `await EVENT` reads up to that event.
"""
import itertools
import json
import re
import subprocess
import sys

adapter = subprocess.Popen([sys.argv[1], "--dap"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
numbers = itertools.count(1)


def read_until(event):
    while header := adapter.stdout.readline():
        assert adapter.stdout.readline() == b"\r\n"
        message = json.loads(adapter.stdout.read(int(header.removeprefix(b"Content-Length: "))))
        assert message["seq"] == next(numbers)
        if message["type"] == "response":
            verdict = "ok" if message["success"] else "refused: " + message["message"]
            assert message["success"] or message["body"]["error"]["format"] == message["message"]
            print(message["request_seq"], message["command"] or "-", verdict)
        elif message["event"] == event:
            return


for kind, text in re.findall(r"^(send|raw|await) (.*)", open(sys.argv[2]).read(), re.MULTILINE):
    if kind == "await":
        read_until(text)
        continue
    data = text.encode().decode("unicode_escape").encode("latin-1").replace(b"DEEP", b"[" * 100000)
    header = b"Content-Length: %d\r\n\r\n" % len(data) if kind == "send" else b""
    adapter.stdin.write(header + data)
    adapter.stdin.flush()
adapter.stdin.close()
read_until(None)
sys.exit(adapter.wait())
