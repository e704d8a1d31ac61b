"""The lit format that runs a file of `// expect:` comments in every mode, with --verify."""
from pathlib import Path
from typing import Any

import lit.formats
import lit.Test

from harness.cases import read_cases
from harness.modes import MODES, Invocation, parse_modes


class LanguageTest(lit.formats.FileBasedTest):
    def __init__(self, config: Any, lit_config: Any) -> None:
        try:
            modes = parse_modes(lit_config.params.get("modes", ",".join(MODES)))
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
            program = Invocation(path, ("--verify", *case.flags), case.args, case.stdin)
            failed_modes: dict[str, list[str]] = {}
            for mode in filter(case.runs_in, self.modes):
                runs += 1
                if faults := case.faults(mode.run(test.config.loxc, program)):
                    failed_modes.setdefault("\n".join(faults), []).append(mode.name)
            for fault, names in failed_modes.items():
                report.append(f"{path} in {', '.join(names)}:\n{fault}\n")
        if report:
            return lit.Test.Result(lit.Test.FAIL, "\n".join(report))
        return lit.Test.Result(lit.Test.PASS if runs else lit.Test.UNSUPPORTED)
