// What a test's comments promise, in either of the two forms. docs/test-runner.md lists them.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace lox::tools::test {

inline constexpr int kCompileErrorStatus = 65;
inline constexpr int kRuntimeErrorStatus = 70;

// The book's two interpreters, which recover differently from some compile errors.
enum class Interpreter : std::uint8_t { Jlox, Clox };

// A fault in the test itself. It fails that test alone.
struct BadTest : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Expectation {
  std::string output;
  std::string errors;
  int status = 0;
  // Whether every byte counts, apart from {{patterns}}. If not, the book's rules apply.
  bool isExact = false;
};

// What a test asks of its run.
struct Setup {
  std::vector<std::string> flags;     // Before the file.
  std::vector<std::string> arguments; // After it.
  std::string input;
  std::vector<std::string> skippedModes; // Wildcard patterns.
};

// Each of these throws a BadTest. The first gives nothing if the source has no such comment.
std::optional<Expectation> readBookComments(std::string_view source, Interpreter interpreter);
Expectation readExtendedComments(std::string_view source, Setup& setup);

// Whether a comment says that the file is no test.
bool isMarkedAsNoTest(std::string_view source);

} // namespace lox::tools::test
