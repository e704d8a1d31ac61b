"""slow_reader.py COMMAND...: copies its errors from a non-blocking pipe, once that is full."""
import os
import select
import subprocess
import sys

reader, writer = os.pipe()
os.set_blocking(writer, False)
command = subprocess.Popen(sys.argv[1:], stderr=writer)
while command.poll() is None and select.select([], [writer], [], 0)[1]:
    os.sched_yield()
os.close(writer)
while byte := os.read(reader, 1):
    sys.stdout.buffer.write(byte)
sys.exit(command.wait())
