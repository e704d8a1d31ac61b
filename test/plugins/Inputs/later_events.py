"""later_events.py FROZEN SOURCE: checks how the plugin interface has grown since a frozen copy."""
import re
import sys
from pathlib import Path

frozen, source = sys.argv[1:]


def read(root, header):
    return re.sub(r"//.*|/\*.*?\*/", "", Path(root, "frontend", header).read_text())


def virtuals(root, header):
    """The name and the whole declaration of each, in the order of the virtual table."""
    found = re.findall(r"\bvirtual\s([^({;]*?([~\w]+)\([^{;]*)", read(root, header))
    return [(name, "".join(declaration.split())) for declaration, name in found]


old, new = virtuals(frozen, "emitter.h"), virtuals(source, "emitter.h")
if new[:len(old)] != old:
    sys.exit("an event of the frozen revision has changed or moved")

rows = re.findall(r"^LOX_LATER_EVENT\((\d+), (\w+)\)", read(source, "later_events.h"), re.MULTILINE)
listed, added = [name for _, name in rows], [name for name, _ in new[len(old):]]
if listed != added:
    sys.exit(f"later_events.h must list, in order: {added}\nit lists: {listed}")

revisions = [int(revision) for revision, _ in rows]
current = int(re.search(r"kPluginRevision = (\d+)", read(source, "plugin.h"))[1])
if revisions != sorted(revisions) or not 1 < revisions[0] <= revisions[-1] <= current:
    sys.exit(f"the revisions in later_events.h must rise from 2 to at most {current}")
print(f"{len(old)} released, and {len(added)} gated")
