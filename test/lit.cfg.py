"""The root of the lit suite: a test is a file of RUN lines unless its folder says otherwise."""
import os
import shutil
import site
import sys
from pathlib import Path

import lit.formats

build = Path(config.build_dir)
source = Path(config.source_dir)
site.addsitedir(str(source / "test"))

config.name = "loxc"
config.test_format = lit.formats.ShTest(execute_external=True)
config.suffixes = {".lox", ".test", ".ll"}
config.excludes = {"Inputs", "harness"}
config.recursiveExpansionLimit = 4
config.test_source_root = str(source / "test")
config.test_exec_root = str(build / "test")
config.loxc = build / "loxc"

# Puts FileCheck, not, count, split-file, llvm-as and opt within reach of a RUN line.
config.environment["PATH"] = os.pathsep.join([config.llvm_tools_dir, config.environment["PATH"]])
config.environment["TERM"] = "xterm"  # lit would pass on that of whoever runs the tests.

config.substitutions += [
    ("%loxc", str(config.loxc)),
    ("%build", str(build)),
    ("%source", str(source)),
    ("%python", sys.executable),
    ("%cmake", config.cmake),
    ("%cxx", config.cxx),
    # `%status 65 COMMAND` passes when the command exits with exactly that status.
    ("%status", str(source / "test/harness/expect-status")),
]

if (build / "lib/loxc/libloxc-jit.so").exists():
    config.available_features.add("jit")
if (build / "test/unit/loxc-unit").exists():
    config.available_features.add("unit-tests")
if config.sanitizers:
    config.available_features.add("sanitizers")
    config.environment["CXX"] = config.cxx  # Executables need its sanitizer libraries.
elif config.build_type in ("Release", "RelWithDebInfo"):
    config.available_features.add("tail-calls")
if shutil.which("gdb"):
    config.available_features.add("gdb")
if shutil.which("dpkg-shlibdeps") and shutil.which("file"):
    config.available_features.add("dpkg")
