// The comments of loxc's own tests, which settle every byte of a run.
#include "tools/test/expectation.h"
#include "tools/test/text.h"

#include <fmt/format.h>

#include <map>

namespace lox::tools::test {
namespace {

constexpr unsigned kDeepestCaller = 100'000;
constexpr unsigned kHighestStatus = 255;

// Splits at spaces, as a shell does with quotes and backslashes.
void appendWords(std::string_view text, std::vector<std::string>& words) {
  bool isInWord = false;
  char quote = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char character = text[at];
    const char next = at + 1 < text.size() ? text[at + 1] : '\0';
    if (quote == 0 && (character == ' ' || character == '\t')) {
      isInWord = false;
      continue;
    }
    if (!isInWord) words.emplace_back();
    isInWord = true;
    const bool canEscape = quote == 0 ? next != 0 : quote == '"' && (next == '"' || next == '\\');
    if (character == '\\' && canEscape) {
      words.back() += text[++at];
    } else if (quote == 0 && (character == '"' || character == '\'')) {
      quote = character;
    } else if (quote != 0 && character == quote) {
      quote = 0;
    } else {
      words.back() += character;
    }
  }
  if (quote != 0) throw BadTest(fmt::format("a quote is not closed in: {}", text));
}

int parseStatus(std::string_view value) {
  std::string_view rest = value;
  const auto status = takeNumber(rest);
  if (!status || *status > kHighestStatus || !rest.empty()) {
    throw BadTest(fmt::format("'{}' is no exit status", value));
  }
  return static_cast<int>(*status);
}

class ExtendedReader {
public:
  explicit ExtendedReader(Setup& setup) : setup_(setup) {}

  Expectation read(std::string_view source);

private:
  void readLine(std::string_view line);
  bool obey(std::string_view key, std::string_view value);
  bool addCallers(std::string_view depths, std::string_view function);
  void addRuntimeError(std::string_view message, std::string_view function);

  Setup& setup_;
  Expectation expected_;
  std::map<unsigned, std::string> callers_; // The lines of the trace, by depth.
  unsigned lineNumber_ = 0;
};

Expectation ExtendedReader::read(std::string_view source) {
  for (const std::string_view line : splitLines(source)) {
    ++lineNumber_;
    readLine(withoutLineEnd(line));
  }
  for (const auto& [depth, line] : callers_) expected_.errors += line;
  if (expected_.output.empty() && expected_.errors.empty() && expected_.status == 0) {
    throw BadTest("it expects nothing");
  }
  expected_.isExact = true;
  return expected_;
}

// Obeys the first `// KEY: VALUE` or `// KEY:` whose key means something.
void ExtendedReader::readLine(std::string_view line) {
  while (const auto comment = textAfter(line, "// ")) {
    line = *comment;
    const std::size_t colon = line.find(':');
    if (colon == std::string_view::npos) return;
    std::string_view value = line.substr(colon + 1);
    if ((value.empty() || takePrefix(value, " ")) && obey(line.substr(0, colon), value)) return;
  }
}

bool ExtendedReader::obey(std::string_view key, std::string_view value) {
  if (key == "expect") {
    expected_.output += fmt::format("{}\n", value);
  } else if (key == "expect error") {
    expected_.errors += fmt::format("[line {}] {}\n", lineNumber_, value);
    expected_.status = kCompileErrorStatus;
  } else if (key == "expect runtime error") {
    addRuntimeError(value, "script");
  } else if (takePrefix(key, "expect runtime error in ")) {
    addRuntimeError(value, key);
  } else if (takePrefix(key, "caller ")) {
    return addCallers(key, value);
  } else if (key == "stderr") {
    expected_.errors += fmt::format("{}\n", value);
  } else if (key == "status") {
    expected_.status = parseStatus(value);
  } else if (key == "stdin") {
    setup_.input += fmt::format("{}\n", value);
  } else if (key == "args") {
    appendWords(value, setup_.arguments);
  } else if (key == "flags") {
    appendWords(value, setup_.flags);
  } else if (key == "skip") {
    appendWords(value, setup_.skippedModes);
  } else {
    return false;
  }
  return true;
}

// `depths` is N or FIRST-LAST, or else this is an ordinary comment.
bool ExtendedReader::addCallers(std::string_view depths, std::string_view function) {
  const auto first = takeNumber(depths);
  const auto last = takePrefix(depths, "-") ? takeNumber(depths) : first;
  if (!first || !last || !depths.empty()) return false;
  if (*last > kDeepestCaller) throw BadTest(fmt::format("no trace has a caller {}", *last));
  for (unsigned depth = *first; depth <= *last; ++depth) {
    callers_[depth] = fmt::format("[line {}] in {}\n", lineNumber_, function);
  }
  return true;
}

void ExtendedReader::addRuntimeError(std::string_view message, std::string_view function) {
  expected_.errors += fmt::format("{}\n[line {}] in {}\n", message, lineNumber_, function);
  expected_.status = kRuntimeErrorStatus;
}

} // namespace

Expectation readExtendedComments(std::string_view source, Setup& setup) {
  return ExtendedReader(setup).read(source);
}

} // namespace lox::tools::test
