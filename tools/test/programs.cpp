#include "tools/test/programs.h"

#include "tools/test/expectation.h"
#include "tools/test/text.h"

namespace lox::tools::test {
namespace {

// Stops a mistyped count well before it could exhaust memory.
constexpr std::size_t kLongestProgram = std::size_t{64} << 20;

// In the text of `<<COUNT:TEXT>>`, `$` is the number of the copy and `\n` a new line.
void appendExpanded(std::string_view line, std::string& source) {
  for (std::size_t at = line.find("<<"); at != std::string_view::npos; at = line.find("<<")) {
    std::string_view rest = line.substr(at + 2);
    const auto count = takeNumber(rest);
    if (!count || !takePrefix(rest, ":") || !textAfter(rest, ">>")) {
      source += line.substr(0, at + 1);
      line.remove_prefix(at + 1);
      continue;
    }
    source += line.substr(0, at);
    const std::string text = replaceAll(rest.substr(0, rest.find(">>")), "\\n", "\n");
    for (unsigned copy = 0; copy < *count && !text.empty(); ++copy) {
      source += replaceAll(text, "$", std::to_string(copy));
      if (source.size() > kLongestProgram) throw BadTest("it expands to more than 64 MiB");
    }
    line = *textAfter(rest, ">>");
  }
  source += line;
}

} // namespace

std::vector<Program> splitPrograms(std::string_view file) {
  std::vector<Program> programs;
  std::string prelude;
  std::size_t linesSincePrelude = 0;
  for (const std::string_view line : splitLines(file)) {
    std::string_view name = withoutLineEnd(line);
    if (takePrefix(name, "//--- ") && !name.empty()) {
      programs.push_back({std::string(name), prelude + std::string(linesSincePrelude + 1, '\n')});
    } else {
      appendExpanded(line, programs.empty() ? prelude : programs.back().source);
    }
    if (!programs.empty()) ++linesSincePrelude;
  }
  if (programs.empty()) programs.push_back({"", prelude});
  return programs;
}

} // namespace lox::tools::test
