#include "runtime/outcome.h"

#include <array>

namespace lox {
namespace {

void appendFrames(std::string& text, const std::deque<TraceFrame>& frames) {
  for (const auto& [function, position, file] : frames) {
    text += "[line " + std::to_string(position.line) + "] in ";
    text += function->name.empty() ? "script" : std::string(function->name) + "()";
    text += file != nullptr ? " (" + std::string(file->path) + ")\n" : "\n";
  }
}

} // namespace

std::string_view nameOf(ErrorId id) {
  static constexpr std::array kNames{
#define X(id, name, message) name,
      LOXC_RUNTIME_ERRORS(X)
#undef X
  };
  return kNames[static_cast<std::size_t>(id)];
}

std::string Outcome::classicText() const {
  if (end != End::Error && end != End::IoError) return {};
  std::string text = message + "\n";
  if (end == End::IoError) return text;
  appendFrames(text, trace.inner());
  if (trace.omitted() > 0) text += "... " + std::to_string(trace.omitted()) + " more ...\n";
  appendFrames(text, trace.outer());
  return text;
}

} // namespace lox
