// The comments of the tests that come with Crafting Interpreters.
#include "tools/test/expectation.h"
#include "tools/test/text.h"

#include <fmt/format.h>

namespace lox::tools::test {
namespace {

struct PromisedError {
  std::optional<Interpreter> onlyIn;
  unsigned line;
  std::string_view message;
};

// Reads `// Error...`, `// [line 3] Error...`, `// [java line 3] Error...` or `// [c line 3]...`.
std::optional<PromisedError> promisedError(std::string_view line, unsigned number) {
  while (const auto comment = textAfter(line, "// ")) {
    line = *comment;
    if (line.starts_with("Error")) return PromisedError{std::nullopt, number, line};
    if (!takePrefix(line, "[")) continue;
    std::optional<Interpreter> onlyIn;
    if (takePrefix(line, "java ")) onlyIn = Interpreter::Jlox;
    if (takePrefix(line, "c ")) onlyIn = Interpreter::Clox;
    const auto place = takePrefix(line, "line ") ? takeNumber(line) : std::nullopt;
    if (place && takePrefix(line, "] ") && line.starts_with("Error")) {
      return PromisedError{onlyIn, *place, line};
    }
  }
  return std::nullopt;
}

} // namespace

std::optional<Expectation> readBookComments(std::string_view source, Interpreter interpreter) {
  std::string output;
  std::string compileErrors;
  std::string runtimeError;
  bool promisesAnything = false;
  unsigned number = 0;
  for (const std::string_view wholeLine : splitLines(source)) {
    const std::string_view line = withoutLineEnd(wholeLine);
    ++number;
    if (auto text = textAfter(line, "// expect:")) {
      takePrefix(*text, " ");
      output += fmt::format("{}\n", *text);
    } else if (const auto error = promisedError(line, number)) {
      if (error->onlyIn.value_or(interpreter) == interpreter) {
        compileErrors += fmt::format("[line {}] {}\n", error->line, error->message);
      }
    } else if (const auto message = textAfter(line, "// expect runtime error: ")) {
      runtimeError = fmt::format("{}\n[line {}]\n", *message, number);
    } else {
      continue;
    }
    promisesAnything = true;
  }

  if (!promisesAnything) return std::nullopt;
  if (runtimeError.empty()) {
    return Expectation{output, compileErrors, compileErrors.empty() ? 0 : kCompileErrorStatus};
  }
  if (!compileErrors.empty()) throw BadTest("it expects both a compile error and a run-time error");
  return Expectation{output, runtimeError, kRuntimeErrorStatus};
}

bool isMarkedAsNoTest(std::string_view source) {
  return textAfter(source, "// nontest").has_value();
}

} // namespace lox::tools::test
