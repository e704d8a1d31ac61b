"""growth.py FROZEN SOURCE: checks that the plugin interface has grown only as its rule allows.

The rule is under "Compatibility" in docs/plugins.md.
"""
import re
import sys
from pathlib import Path

frozen, source = sys.argv[1:]
headers = sorted(path.name for path in Path(frozen, "frontend").glob("*.h"))


def read(root, header):
    return re.sub(r"//.*|/\*.*?\*/", "", Path(root, "frontend", header).read_text())


def declarations(body):
    """Those of a class or struct, with no function bodies, initialisers or attributes."""
    body = re.sub(r"\[\[.*?\]\]|\b(public|protected|private):", "", body)
    body = re.sub(r"\{[^{}]*\}", ";", body)
    found = (" ".join(each.split("=")[0].split()) for each in body.split(";"))
    return [each for each in found if each]


def types(root):
    """For each name: what comes before its `{`, then its data or enumerators, and its virtuals."""
    text = "\n".join(read(root, header) for header in headers)
    found = {}
    for head, kind, name, body in re.findall(
            r"^((enum class|struct|class) (\w+)[^{;]*)\{([^\n]*|.*?^)\};", text, re.M | re.S):
        if kind == "enum class":
            found[name] = head, re.findall(r"\w+(?: = \w+)?", body), []
            continue
        members = declarations(body)
        data = [each for each in members if "(" not in each or "(*" in each]
        found[name] = head, data, [each for each in members if each.startswith("virtual ")]
    return found


def name_of(virtual):
    return re.search(r"([~\w]+)\(", virtual)[1]


old, new = types(frozen), types(source)
uses = " ".join(" ".join(data + virtuals) for head, data, virtuals in old.values()
                if not head.startswith("enum"))
for name, (head, data, virtuals) in old.items():
    new_head, new_data, new_virtuals = new.get(name, ("", [], []))
    if (new_head, new_data[:len(data)], new_virtuals[:len(virtuals)]) != (head, data, virtuals):
        sys.exit(f"{name} has changed other than at its end")
    if new_virtuals and not virtuals:
        sys.exit(f"{name} cannot gain a virtual table")
    if new_data == data or head.startswith("enum"):
        continue
    if virtuals:
        sys.exit(f"{name} cannot gain data: it is a base class")
    if re.search(rf"\b{name}\b(?![&*])", uses):
        sys.exit(f"{name} cannot grow: it is copied, nested or in an array")

rows = re.findall(r"^LOX_LATER_EVENT\((\d+), (\w+)\)", read(source, "later_events.h"), re.MULTILINE)
frozen_revision, revision = (int(re.search(r"kPluginRevision = (\d+)", read(root, "plugin.h"))[1])
                             for root in (frozen, source))
listed = [name for since, name in rows if int(since) > frozen_revision]
added = [name_of(virtual) for virtual in new["Emitter"][2][len(old["Emitter"][2]):]]
if listed != added:
    sys.exit(f"later_events.h must list, in order: {added}\nit lists: {listed}")
if new != old and revision == frozen_revision:
    sys.exit("the interface has grown, so kPluginRevision must rise")
revisions = [int(since) for since, _ in rows]
if revisions != sorted(revisions) or not 1 < revisions[0] <= revisions[-1] <= revision:
    sys.exit(f"the revisions in later_events.h must rise from 2 to at most {revision}")
