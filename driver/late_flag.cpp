#include "driver/late_flag.h"

#include "driver/flags.h"
#include "frontend/modules.h"
#include "frontend/scanner.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace lox::driver {
namespace {

bool namesArgs(const Source& source, Dialect dialect) {
  Scanner scanner(source, dialect);
  for (Token token = scanner.next(); token.kind != TokenKind::Eof; token = scanner.next())
    if (token.isWord("args")) return true;
  return false;
}

bool mayReadArguments(std::span<const Source> program, Dialect dialect) {
  std::vector<const Source*> unread;
  for (const Source& source : program) unread.push_back(&source);
  Modules modules;
  std::set<const Module*> found;
  while (!unread.empty()) {
    const Source& source = *unread.back();
    unread.pop_back();
    if (namesArgs(source, dialect)) return true;
    if (dialect == Dialect::Clox) continue;
    for (const Outline::Import& import : outlineOf(source).imports) {
      const Module* module = modules.find(source, import.path).module;
      if (module != nullptr && found.insert(module).second) unread.push_back(&module->source);
    }
  }
  return false;
}

} // namespace

std::string noteOnLateFlag(const Options& options, std::span<const Source> program) {
  const auto end = std::ranges::find(options.arguments, "--");
  const std::span words(options.arguments.begin(), end);
  const auto hasDash = [](const std::string& word) { return word.starts_with('-'); };
  if (options.argumentsAreMarked || std::ranges::none_of(words, hasDash)) return {};
  if (mayReadArguments(program, options.dialect)) return {};
  const std::string_view flag = firstOwnFlag(words);
  if (flag.empty()) return {};
  return fmt::format(
      "loxc: '{}' goes to the program, which never calls args(); flags go before {}\n", flag,
      options.file ? "the file" : "its arguments");
}

} // namespace lox::driver
