#include "tools/test/junit.h"

#include "tools/test/text.h"

#include <fmt/format.h>

namespace lox::tools::test {
namespace {

// The text must be printable already.
std::string escapeXml(std::string_view text) {
  std::string escaped;
  for (const char character : text) {
    switch (character) {
    case '&': escaped += "&amp;"; break;
    case '<': escaped += "&lt;"; break;
    case '>': escaped += "&gt;"; break;
    case '"': escaped += "&quot;"; break;
    default: escaped += character;
    }
  }
  return escaped;
}

std::string verdictElement(const Result& result) {
  switch (result.verdict) {
  case Verdict::Passed: return "";
  case Verdict::Skipped: return "<skipped/>";
  case Verdict::Failed: break;
  }
  const std::string report = escapeXml(result.report);
  return fmt::format(R"(<failure message="{}">{}</failure>)", report.substr(0, report.find('\n')),
                     report);
}

} // namespace

std::string junitXml(std::string_view suiteName, std::span<const Test> tests,
                     const Results& results) {
  const std::string suite = escapeXml(printable(suiteName));
  std::string cases;
  double seconds = 0;
  for (std::size_t index = 0; index < tests.size(); ++index) {
    const Result& result = results.each[index];
    seconds += result.seconds;
    cases += fmt::format(R"(    <testcase classname="{}" name="{}" time="{:.3f}">{}</testcase>
)",
                         suite, escapeXml(printable(tests[index].name)), result.seconds,
                         verdictElement(result));
  }
  return fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="{}" tests="{}" failures="{}" errors="0" skipped="{}" time="{:.3f}">
{}  </testsuite>
</testsuites>
)",
                     suite, tests.size(), results.tally.failed, results.tally.skipped, seconds,
                     cases);
}

} // namespace lox::tools::test
