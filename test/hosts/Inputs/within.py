"""within.py MIB COMMAND...: runs the command, and says whether its memory stayed under that."""
import resource
import subprocess
import sys

subprocess.run(sys.argv[2:])
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024
print("within" if peak < int(sys.argv[1]) else f"beyond: {peak} MiB")
