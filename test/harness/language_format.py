"""The lit format that gives a file of `// expect:` comments to `loxc --test` in each mode."""
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import lit.formats
import lit.Test

from harness.modes import USUAL_MODES, parse_modes
from harness.runner import command_of, run_tests


class LanguageTest(lit.formats.FileBasedTest):
    def __init__(self, config: Any, lit_config: Any, names: Iterable[str] = USUAL_MODES) -> None:
        try:
            modes = parse_modes(lit_config.params.get("modes", ",".join(names)))
        except ValueError as error:
            lit_config.fatal(str(error))
        has_llvm = "jit" in config.available_features
        self.modes = [mode for mode in modes if has_llvm or not mode.needs_llvm]

    def execute(self, test: Any, lit_config: Any) -> Any:
        loxc = test.config.loxc
        path = Path(test.getSourcePath())
        scratch = Path(test.getExecPath()).with_suffix(".cases")
        report = []
        passed_any = False
        for mode in self.modes:
            run = run_tests(loxc, path, scratch, command_of(loxc, mode), mode.name)
            if run.returncode != 0:
                report.append(f"In {mode.name}:\n{run.stdout}")
            passed_any |= not run.stdout.startswith("0 passed")
        if report:
            return lit.Test.Result(lit.Test.FAIL, "\n".join(report))
        return lit.Test.Result(lit.Test.PASS if passed_any else lit.Test.UNSUPPORTED)
