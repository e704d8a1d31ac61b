#include "frontend/diagnostic.h"

#include <array>
#include <cctype>
#include <utility>

namespace lox {
namespace {

struct Entry {
  std::string_view name;
  Effect effect;
  std::string_view message;
};

constexpr std::array kEntries{
#define LOX_DIAGNOSTIC(id, effect, message) Entry{#id, Effect::effect, message},
#include "frontend/diagnostics.def"
#undef LOX_DIAGNOSTIC
};

const Entry& entryOf(DiagnosticId id) { return kEntries[static_cast<std::size_t>(id)]; }

} // namespace

Diagnostic Diagnostic::at(const Token& token, DiagnosticId id, std::string_view argument) {
  std::string message(entryOf(id).message);
  if (const std::size_t hole = message.find("{}"); hole != std::string::npos) {
    message.replace(hole, 2, argument);
  }
  return {id, std::move(message), token, {token.span, {}}, {}, {}};
}

std::string nameOf(DiagnosticId id) {
  std::string name;
  for (const unsigned char c : entryOf(id).name) {
    if (std::isupper(c) != 0 && !name.empty()) name += '-';
    name += static_cast<char>(std::tolower(c));
  }
  return name;
}

Effect effectOf(DiagnosticId id) { return entryOf(id).effect; }

} // namespace lox
