#include "driver/report/reporter.h"

#include "driver/report/json.h"
#include "driver/report/rich.h"
#include "frontend/hints.h"
#include "frontend/parser.h"
#include "frontend/spelling.h"
#include "runtime/natives.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace lox::driver {
namespace {

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value == nullptr ? "" : value;
}

bool wantsColour(int file) {
  return isatty(file) != 0 && environment("NO_COLOR").empty() && environment("TERM") != "dumb";
}

bool isExtension(std::string_view name) {
  const auto natives = globalNatives();
  return name == "break" || name == "continue" ||
         std::ranges::find(natives, name, &NativeInfo::name) != natives.end();
}

// `known` is what the receiver has.
std::string_view adviceOnForeignMethod(std::string_view name,
                                       std::span<const std::string_view> known) {
  if (std::ranges::find(known, "remove") == known.end()) return {};
  if (name == "length" || name == "size" || name == "len") return "write 'len(x)'";
  const bool appends = std::ranges::find(known, "append") != known.end();
  return appends && (name == "push" || name == "add") ? "did you mean 'append'?" : "";
}

std::string toClassicText(const Diagnostic& error) {
  const Token& token = error.token;
  std::string where = error.module != nullptr ? fmt::format(" in {}", error.module->path()) : "";
  if (token.kind == TokenKind::Eof) {
    where += " at end";
  } else if (token.kind != TokenKind::Error) {
    where += fmt::format(" at '{}'", token.text);
  }
  return fmt::format("[line {}] Error{}: {}\n", token.span.line, where, error.message);
}

} // namespace

Reporter::Reporter(const Options& options, int errorFile, const std::deque<Source>& sources,
                   const Modules& modules)
    : dialect_(options.dialect),
      style_(options.diagnostics.value_or(isatty(errorFile) != 0 ? DiagnosticStyle::Rich
                                                                 : DiagnosticStyle::Classic)),
      colour_(style_ == DiagnosticStyle::Rich && wantsColour(errorFile)), sources_(sources),
      modules_(modules) {}

std::string Reporter::describe(const Diagnostic& error, const Source& source) {
  if (style_ == DiagnosticStyle::Classic) return toClassicText(error);
  Report report;
  report.code = nameOf(error.id);
  report.message = error.message;
  const Source& file = error.module != nullptr ? *error.module : source;
  report.primary = locate(file, error.primary);
  if (error.related) report.related = locate(file, *error.related);
  report.help = error.help;
  return print(report);
}

std::string Reporter::describe(const Outcome& outcome) {
  if (style_ == DiagnosticStyle::Classic || outcome.end != Outcome::End::Error) {
    return outcome.classicText();
  }
  Report report;
  report.phase = Report::Phase::Run;
  report.code = nameOf(outcome.error);
  report.message = outcome.message;
  addCalls(report, outcome.trace.inner(), 0);
  addCalls(report, outcome.trace.outer(), outcome.trace.omitted());
  if (!report.stack.empty()) {
    report.primary = report.stack.front().place;
    report.primary->label = outcome.detail;
    if (!outcome.unknown.empty()) report.help = helpWithUnknownName(outcome);
  }
  return print(report);
}

const Source& Reporter::sourceOf(const TraceFrame& frame) const {
  if (frame.file == nullptr) return sources_.at(frame.function->unit);
  // A file that failed in the REPL may have been read again, so it is this very text that counts.
  return std::ranges::find(
             modules_.placements, frame.file->path.data(),
             [](const auto& placement) { return placement.module->source.path().data(); })
      ->module->source;
}

Place Reporter::locate(const Source& source, const Label& label) {
  return lines_.try_emplace(&source, source).first->second.locate(label);
}

void Reporter::addCalls(Report& report, const std::deque<TraceFrame>& frames, std::size_t omitted) {
  for (const TraceFrame& frame : frames) {
    const Position& position = frame.position;
    const Label label{{position.offset, position.length, position.line}, {}};
    report.stack.push_back(
        {frame.function->name, locate(sourceOf(frame), label), std::exchange(omitted, 0)});
  }
}

std::string Reporter::helpWithUnknownName(const Outcome& outcome) const {
  std::vector<std::string_view> names;
  if (outcome.error == ErrorId::UndefinedVariable) {
    const std::string_view advice = adviceOnForeign(outcome.unknown);
    if (!advice.empty()) return std::string(advice);
    if (dialect_ == Dialect::Clox && isExtension(outcome.unknown))
      return std::string(kExtensionAdvice);

    // A misspelt local is compiled as a global, and only the parser knows what it might have been.
    const TraceFrame& frame = outcome.trace.inner().front();
    ScopeProbe probe{frame.position.offset, {}};
    Parser(sourceOf(frame), nullptr, {.dialect = dialect_, .probe = &probe}).parse();
    names.assign(probe.locals.rbegin(), probe.locals.rend());
    names.emplace_back("print"); // The one keyword that reads as a call when it is misspelt.
  } else if (const auto advice = adviceOnForeignMethod(outcome.unknown, outcome.known);
             !advice.empty()) {
    return std::string(advice);
  }
  names.insert(names.end(), outcome.known.begin(), outcome.known.end());
  const std::string_view closest = closestName(outcome.unknown, names);
  return closest.empty() ? "" : fmt::format("did you mean '{}'?", closest);
}

std::string Reporter::print(const Report& report) const {
  return style_ == DiagnosticStyle::Json ? toJson(report) : toRichText(report, colour_);
}

} // namespace lox::driver
