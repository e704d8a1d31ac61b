#include "driver/report/json.h"

#include "frontend/utf8.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace lox::driver {
namespace {

std::string quote(std::string_view text) {
  std::string quoted = "\"";
  while (!text.empty()) {
    const Character character = takeCharacter(text);
    if (character.code == '"' || character.code == '\\') quoted += '\\';
    if (character.code < ' ') {
      quoted += fmt::format("\\u{:04x}", static_cast<unsigned>(character.code));
    } else {
      quoted += character.text;
    }
  }
  return quoted + '"';
}

std::string optionalField(std::string_view name, std::string_view text) {
  return text.empty() ? "" : fmt::format(R"(,"{}":{})", name, quote(text));
}

std::string fieldsOf(const Place& place) {
  return fmt::format(R"("file":{},"line":{},"column":{},"endColumn":{}{})", quote(place.path),
                     place.line, place.column, place.endColumn,
                     optionalField("label", place.label));
}

std::string stackOf(const Report& report) {
  std::vector<std::string> calls;
  for (const auto& [function, place, omitted] : report.stack) {
    if (omitted > 0) calls.push_back(fmt::format(R"({{"omitted":{}}})", omitted));
    calls.push_back(fmt::format(R"({{"function":{},{}}})",
                                function.empty() ? "null" : quote(function), fieldsOf(place)));
  }
  return fmt::format("[{}]", fmt::join(calls, ","));
}

} // namespace

std::string toJson(const Report& report) {
  const bool ran = report.phase == Report::Phase::Run;
  std::string json = fmt::format(R"({{"severity":"{}","phase":"{}","code":{},"message":{})",
                                 report.isWarning ? "warning" : "error", ran ? "run" : "compile",
                                 quote(report.code), quote(report.message));
  if (report.primary) json += ',' + fieldsOf(*report.primary);
  if (report.related) json += R"(,"related":{)" + fieldsOf(*report.related) + '}';
  json += optionalField("help", report.help);
  if (ran) json += R"(,"stack":)" + stackOf(report);
  return json + "}\n";
}

} // namespace lox::driver
