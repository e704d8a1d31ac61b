"""encodings_kept.py LOXC: formats one program as each kind of editor would save it."""
import subprocess
import sys

UGLY = '#!/bin/loxc\n{print"é€😀\nb";// ü\n}'
NEAT = '#!/bin/loxc\n{\n  print "é€😀\nb"; // ü\n}\n'

cases = [
    tuple((mark + text.replace("\n", end)).encode(codec) for text in (UGLY, NEAT))
    for mark, codec in [("", "utf-8"), ("\ufeff", "utf-8"), ("\ufeff", "utf-16-le"),
                        ("\ufeff", "utf-16-be")]
    for end in ("\n", "\r\n", "\r")
] + [
    (b"", b""),
    (b" \n\n", b""),
    (b"a;\r\nb;\nc;", b"a;\r\nb;\r\nc;\r\n"),
    (b'print"\xff\0";//\xe9 \n', b'print "\xff\0"; //\xe9 \n'),
    # These CRs are no line ends, and must not become any.
    (b'a;\nprint"x\r\r\n";', b'a;\r\nprint "x\r\r\n";\r\n'),
    (b'print"x\r\r"\n;\n', b'print "x\r\r";\n\n'),
    (b"a;\n// b\r\r\n", b"a;\n// b\n"),
]

for ugly, neat in cases:
    for given in (ugly, neat):
        result = subprocess.check_output([sys.argv[1], "--format", "-"], input=given)
        assert result == neat, (given, result)
print(len(cases), "cases")
