#include "tools/test/judge.h"

#include "tools/test/diff.h"
#include "tools/test/pattern.h"
#include "tools/test/text.h"

#include <fmt/format.h>

#include <cstring>
#include <set>
#include <utility>

namespace lox::tools::test {
namespace {

// The book's rules. Each of these functions reduces a stream to the part of it that counts.

std::string withPlainLineEnds(std::string_view text) {
  std::string plain;
  for (const std::string_view line : splitLines(text)) plain.append(withoutLineEnd(line)) += '\n';
  return plain;
}

// The message, and the number in the first `[line N]` after it.
std::string gistOfRuntimeError(std::string_view errors) {
  std::string_view trace = textAfter(errors, "\n").value_or("");
  const std::string_view message = errors.substr(0, errors.size() - trace.size());
  while (const auto place = textAfter(trace, "[line ")) {
    trace = *place;
    const auto number = takeNumber(trace);
    if (number && trace.starts_with(']')) {
      return fmt::format("{}\n[line {}]\n", withoutLineEnd(message), *number);
    }
  }
  return withPlainLineEnds(errors);
}

// The lines as a set. An error's place may name the file too, as in `[a.lox line 3] Error`.
std::string gistOfCompileErrors(std::string_view errors) {
  std::set<std::pair<unsigned, std::string>> lines;
  for (const std::string_view wholeLine : splitLines(errors)) {
    const std::string_view line = withoutLineEnd(wholeLine);
    if (line.empty()) continue;
    const std::size_t bracket = line.find("] Error");
    const std::size_t place = line.rfind("line ", bracket);
    std::string_view rest = line.find('[') < place && place < bracket ? line.substr(place) : "";
    const auto number = takePrefix(rest, "line ") ? takeNumber(rest) : std::nullopt;
    if (number && rest.starts_with("] Error")) {
      lines.emplace(*number, fmt::format("[line {}{}", *number, rest));
    } else {
      lines.emplace(0, line);
    }
  }
  std::string gist;
  for (const auto& [number, line] : lines) gist.append(line) += '\n';
  return gist;
}

std::string describeDifference(std::string_view stream, std::string_view expected,
                               std::string_view actual) {
  return fmt::format("wrong {} (- expected, + actual)\n{}", stream, shortDiff(expected, actual));
}

std::string compareExactly(std::string_view stream, std::string_view expected,
                           std::string_view actual) {
  return matchesExpected(expected, actual) ? "" : describeDifference(stream, expected, actual);
}

std::string compareGists(std::string_view stream, std::string (*gistOf)(std::string_view),
                         std::string_view expected, std::string_view actual) {
  const std::string wanted = gistOf(expected);
  const std::string given = gistOf(actual);
  return wanted == given ? "" : describeDifference(stream, wanted, given);
}

std::string compareStreams(const Expectation& expected, const Outcome& outcome) {
  if (expected.isExact) {
    return compareExactly("output", expected.output, outcome.output) +
           compareExactly("errors", expected.errors, outcome.errors);
  }
  const auto gistOfErrors =
      expected.status == kRuntimeErrorStatus ? gistOfRuntimeError : gistOfCompileErrors;
  return compareGists("output", withPlainLineEnds, expected.output, outcome.output) +
         compareGists("errors", gistOfErrors, expected.errors, outcome.errors);
}

} // namespace

std::string findFaults(const Expectation& expected, const Outcome& outcome) {
  switch (outcome.ending) {
  case Ending::TimedOut: return "timed out\n";
  case Ending::Flooded: return fmt::format("wrote more than {} MiB\n", kFloodMebibytes);
  case Ending::Cancelled: return "cancelled\n";
  case Ending::Crashed:
    return fmt::format("crashed with signal {} ({})\n{}", outcome.code, strsignal(outcome.code),
                       compareStreams(expected, outcome));
  case Ending::Exited: break;
  }
  std::string faults = compareStreams(expected, outcome);
  if (outcome.code != expected.status) {
    faults += fmt::format("exit status {}, expected {}\n", outcome.code, expected.status);
  }
  return faults;
}

} // namespace lox::tools::test
