"""deny.py THING COMMAND...: runs the command with a seccomp filter that denies it the thing."""
import ctypes
import errno
import mmap
import os
import platform
import struct
import sys

NUMBERS = {
    "x86_64": dict(mprotect=10, clone=56, clone3=435, prlimit=302, madvise=28, waitid=247),
    "aarch64": dict(mprotect=226, clone=220, clone3=435, prlimit=261, madvise=233, waitid=95),
}[platform.machine()]

# The call, its error, and a bit that its third argument must have, if any.
THINGS = {
    "executable-memory": [("mprotect", errno.EACCES, mmap.PROT_EXEC)],
    "threads": [("clone", errno.EAGAIN, 0), ("clone3", errno.EAGAIN, 0)],
    "sight-of-limits": [("prlimit", errno.EPERM, 0)],
    "advice": [("madvise", errno.EPERM, 0)],
    "waiting": [("waitid", errno.EPERM, 0)],
}

LOAD, IF_EQUAL, IF_ANY_BIT, RETURN = 0x20, 0x15, 0x45, 0x06
CALL_NUMBER, THIRD_ARGUMENT = 0, 32
FAIL, ALLOW = 0x0005_0000, 0x7FFF_0000
SET_NO_NEW_PRIVS, SET_SECCOMP, MODE_FILTER = 38, 22, 2

steps = []
for call, error, bit in THINGS[sys.argv[1]]:
    test = [(LOAD, 0, 0, THIRD_ARGUMENT), (IF_ANY_BIT, 0, 1, bit)] if bit else []
    steps += [(LOAD, 0, 0, CALL_NUMBER), (IF_EQUAL, 0, len(test) + 1, NUMBERS[call])]
    steps += [*test, (RETURN, 0, 0, FAIL | error)]
steps.append((RETURN, 0, 0, ALLOW))

code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in steps))
program = struct.pack("HP", len(steps), ctypes.addressof(code))
prctl = ctypes.CDLL(None).prctl
if prctl(SET_NO_NEW_PRIVS, 1, 0, 0, 0) != 0 or prctl(SET_SECCOMP, MODE_FILTER, program) != 0:
    sys.exit("deny.py: cannot install the filter")
os.execvp(sys.argv[2], sys.argv[2:])
