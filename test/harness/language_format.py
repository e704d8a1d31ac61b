"""The lit format that runs a file of `// expect:` comments in each mode."""
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import lit.formats
import lit.Test

from harness.cases import read_cases
from harness.modes import USUAL_MODES, Invocation, parse_modes


class LanguageTest(lit.formats.FileBasedTest):
    def __init__(self, config: Any, lit_config: Any, names: Iterable[str] = USUAL_MODES) -> None:
        try:
            modes = parse_modes(lit_config.params.get("modes", ",".join(names)))
        except ValueError as error:
            lit_config.fatal(str(error))
        has_llvm = "jit" in config.available_features
        self.modes = [mode for mode in modes if has_llvm or not mode.needs_llvm]

    def execute(self, test: Any, lit_config: Any) -> Any:
        folder = Path(test.getExecPath()).with_suffix(".cases")
        folder.mkdir(parents=True, exist_ok=True)
        report = []
        runs = 0
        for case in read_cases(Path(test.getSourcePath()).read_text()):
            path = folder / f"{case.name.replace(' ', '_')}.lox"
            path.write_text(case.source)
            failed_modes: dict[str, list[str]] = {}
            for mode in filter(case.runs_in, self.modes):
                runs += 1
                flags = ("--verify", *case.flags) if mode.verifies else case.flags
                program = Invocation(path, flags, case.args, case.stdin)
                if faults := case.faults(mode.run(test.config.loxc, program)):
                    failed_modes.setdefault("\n".join(faults), []).append(mode.name)
            for fault, names in failed_modes.items():
                report.append(f"{path} in {', '.join(names)}:\n{fault}\n")
        if report:
            return lit.Test.Result(lit.Test.FAIL, "\n".join(report))
        return lit.Test.Result(lit.Test.PASS if runs else lit.Test.UNSUPPORTED)
