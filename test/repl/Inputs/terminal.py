"""terminal.py SCRIPT COMMAND...: runs a command on a pseudo-terminal and plays the user's part.

Each line of the script is `type KEYS`, `see TEXT` or `exits STATUS`, with Python's escapes.
`type` waits until the command is waiting too; `barge KEYS` does not. `meanwhile SCRIPT` plays
another script to a second run of the command.
"""
import codecs
import os
import pty
import select
import signal
import subprocess
import sys
from pathlib import Path

PATIENCE = 60  # Seconds. Only a test that has already failed waits this long.

script, *command = sys.argv[1:]
child, terminal = pty.fork()
if child == 0:
    os.execvp(command[0], command)

screen = b""


def give_up(step):
    os.kill(child, signal.SIGKILL)
    sys.exit(f"failed at: {step}\nunread: {screen!r}")


def read_more(step):
    global screen
    if not select.select([terminal], [], [], PATIENCE)[0]:
        give_up(step)
    try:
        screen += os.read(terminal, 4096)
    except OSError:  # The command has closed the terminal.
        return False
    return True


def wait_until_asleep():
    while Path(f"/proc/{child}/stat").read_text().rpartition(") ")[2][0] not in "SZ":
        os.sched_yield()


for step in filter(None, Path(script).read_text().splitlines()):
    verb, argument = step.split(" ", 1)
    text = codecs.escape_decode(argument.encode())[0]
    if verb == "type":
        wait_until_asleep()
    if verb in ("type", "barge"):
        os.write(terminal, text)
    elif verb == "meanwhile":
        subprocess.run([sys.executable, __file__, argument, *command], check=True)
    elif verb == "see":
        while text not in screen:
            if not read_more(step):
                give_up(step)
        screen = screen.split(text, 1)[1]
    else:
        while read_more(step):
            pass
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if status != int(text):
            sys.exit(f"exit status {status}, expected {argument}")
