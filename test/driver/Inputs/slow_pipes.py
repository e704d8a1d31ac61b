"""slow_pipes.py COMMAND...: passes standard input to a command, and its output back, through pipes
that are non-blocking at its end. Each time the command comes to one, it is not ready."""
import os
import subprocess
import sys
from pathlib import Path

its_input, feed = os.pipe()
drain, its_output = os.pipe()
os.set_blocking(its_input, False)
os.set_blocking(its_output, False)
filler = os.write(its_output, bytes(1 << 20))
child = subprocess.Popen(sys.argv[1:], stdin=its_input, stdout=its_output)
os.close(its_output)


def wait_until_asleep():
    while Path(f"/proc/{child.pid}/stat").read_text().rpartition(") ")[2][0] not in "SZ":
        os.sched_yield()


for line in sys.stdin.buffer:
    wait_until_asleep()
    os.write(feed, line)
os.close(feed)
wait_until_asleep()
with open(drain, "rb") as output:
    sys.stdout.buffer.write(output.read()[filler:])
sys.exit(child.wait())
