#include "driver/report/reporter.h"

#include "driver/report/advice.h"
#include "driver/report/json.h"
#include "driver/report/rich.h"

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

// `file` is null if it goes without saying.
std::string inFile(const Source* file) {
  return file != nullptr ? fmt::format(" in {}", file->path()) : "";
}

std::string toClassicText(const check::Warning& warning, std::size_t line, const Source* file) {
  return fmt::format("[line {}] Warning{}: {}{}\n", line, inFile(file), warning.message,
                     warning.help.empty() ? "" : fmt::format(" ({})", warning.help));
}

std::string toClassicText(const Diagnostic& error, const Source* file) {
  const Token& token = error.token;
  std::string where = inFile(file);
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
      colour_(style_ == DiagnosticStyle::Rich && wantsColour(errorFile)),
      hasManyFiles_(options.checksManyFiles()), sources_(sources), modules_(modules) {}

std::string Reporter::describe(const Diagnostic& error, const Source& source) {
  const Source& file = error.module != nullptr ? *error.module : source;
  if (isRepeat(file, error.token.span, error.message)) return {};
  if (style_ == DiagnosticStyle::Classic)
    return toClassicText(error, hasManyFiles_ ? &file : error.module);
  Report report;
  report.code = nameOf(error.id);
  report.message = error.message;
  report.primary = locate(file, error.primary);
  if (error.related) report.related = locate(file, *error.related);
  report.help = error.help;
  return print(report);
}

std::string Reporter::describe(std::span<const check::Warning> warnings, const Source& main) {
  std::map<const Source*, LineTable> lines; // These sources do not last as the errors' do.
  std::string text;
  for (const check::Warning& warning : warnings) {
    const Source& file = *warning.file;
    if (isRepeat(file, warning.span, warning.message)) continue;
    Report report;
    report.isWarning = true;
    report.code = warning.code;
    report.message = warning.message;
    report.primary = lines.try_emplace(&file, file).first->second.locate({warning.span, {}});
    report.help = warning.help;
    const Source* named = hasManyFiles_ || &file != &main ? &file : nullptr;
    text += style_ == DiagnosticStyle::Classic ? toClassicText(warning, report.primary->line, named)
                                               : print(report);
  }
  return text;
}

bool Reporter::isRepeat(const Source& file, Span where, std::string_view message) {
  if (!hasManyFiles_) return false;
  const std::string path = realPathOf(file);
  return !path.empty() && !said_.emplace(path, where.offset, message).second;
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
    report.help = helpWith(outcome);
  }
  return print(report);
}

const Source& Reporter::sourceOf(const TraceFrame& frame) const {
  if (frame.file == nullptr) return sources_.at(frame.function->unit);
  return *importedSources_.at(frame.file);
}

Place Reporter::locate(const Source& source, const Label& label) {
  return lines_.try_emplace(&source, source).first->second.locate(label);
}

Place Reporter::placeOf(const TraceFrame& frame) {
  const auto [offset, length, line] = frame.position;
  return locate(sourceOf(frame), {{offset, length, line}, {}});
}

void Reporter::addCalls(Report& report, const std::deque<TraceFrame>& frames, std::size_t omitted) {
  for (const TraceFrame& frame : frames)
    report.stack.push_back({frame.function->name, placeOf(frame), std::exchange(omitted, 0)});
}

std::string Reporter::helpWith(const Outcome& outcome) {
  if (const auto& callee = outcome.callee) {
    const Place place = placeOf(*callee);
    return fmt::format("'{}' is declared at {}:{}:{}", callee->function->name, place.path,
                       place.line, place.column);
  }
  if (outcome.error != ErrorId::UndefinedVariable) return adviceOnValues(outcome, dialect_);
  const TraceFrame& frame = outcome.trace.inner().front();
  const auto earlier =
      frame.file == nullptr ? modules_.mainNames.imported() : std::vector<std::string_view>();
  return adviceOnVariable(outcome, dialect_, sourceOf(frame), earlier);
}

std::string Reporter::print(const Report& report) const {
  return style_ == DiagnosticStyle::Json ? toJson(report) : toRichText(report, colour_);
}

} // namespace lox::driver
