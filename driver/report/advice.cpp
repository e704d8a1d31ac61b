#include "driver/report/advice.h"

#include "frontend/hints.h"
#include "frontend/spelling.h"
#include "runtime/natives.h"
#include "tools/check/undefined.h"

#include <fmt/format.h>

#include <algorithm>

namespace lox::driver {
namespace {

bool has(std::span<const std::string_view> names, std::string_view name) {
  return std::ranges::find(names, name) != names.end();
}

bool has(std::span<const NativeInfo> natives, std::string_view name) {
  return std::ranges::find(natives, name, &NativeInfo::name) != natives.end();
}

// `known` is what the receiver has.
std::string adviceOnInitializer(std::span<const std::string_view> known) {
  for (const std::string_view foreign : {"constructor", "__init__", "initialize"})
    if (has(known, foreign) && !has(known, "init"))
      return fmt::format("the method that sets up an instance is called 'init', not '{}'", foreign);
  return {};
}

std::string adviceOnProperty(const Outcome& outcome, Dialect dialect) {
  const std::string_view name = outcome.unknown;
  const bool onString = outcome.culprits.overlaps(types::kString);
  if (dialect == Dialect::Clox && onString)
    return std::string(has(stringMethods(), name) ? kExtensionAdvice : "");
  if ((onString || has(outcome.known, "remove")) &&
      (name == "length" || name == "size" || name == "len"))
    return "write 'len(x)'";
  if (has(outcome.known, "append") && (name == "push" || name == "add"))
    return "did you mean 'append'?";
  const std::string suggestion = suggestName(name, outcome.known);
  return suggestion.empty() ? adviceOnInitializer(outcome.known) : suggestion;
}

} // namespace

std::string adviceOnVariable(const Outcome& outcome, Dialect dialect, const Source& source,
                             std::span<const std::string_view> imported) {
  const std::string_view name = outcome.unknown;
  const std::uint32_t offset = outcome.trace.inner().front().position.offset;
  // A misspelt local is compiled as a global, and only the source shows what it might have been.
  const check::Program program(source, {dialect, BareExpression::Print});
  if (std::string advice = check::adviceOnUndefined(program, name, offset); !advice.empty())
    return advice;

  std::vector<std::string_view> names = check::namesInReach(program, offset);
  names.insert(names.end(), outcome.known.begin(), outcome.known.end());
  names.insert(names.end(), imported.begin(), imported.end());
  return suggestName(name, names);
}

std::string adviceOnValues(const Outcome& outcome, Dialect dialect) {
  if (!outcome.unknown.empty()) return adviceOnProperty(outcome, dialect);
  if (outcome.error == ErrorId::WrongArity) return adviceOnInitializer(outcome.known);
  if (outcome.error != ErrorId::CannotAdd || !outcome.culprits.overlaps(types::kString)) return {};
  if (dialect == Dialect::Clox)
    return "'+' does not turn a value into a string; print the two apart";
  return R"('+' does not turn a value into a string; write "n: " + str(n), or 'n: ${n}')";
}

} // namespace lox::driver
