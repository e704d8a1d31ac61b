#include "tools/check/undefined.h"

#include "frontend/hints.h"
#include "runtime/natives.h"
#include "tools/check/values.h"

#include <fmt/format.h>

#include <algorithm>

namespace lox::check {
namespace {

// An expression, or kNoId outside methods.
Id thisAt(const Program& program, std::uint32_t offset) {
  const Mention* mention = program.mentionAt(offset);
  if (mention == nullptr || mention->expression == kNoId) return kNoId;
  return program.index().expressions[mention->expression].self;
}

bool isMemberOfThis(const Program& program, std::string_view name, std::uint32_t offset) {
  const Index& index = program.index();
  const Values values(program, Belief::Likely);
  return std::ranges::any_of(values.membersOf(values.of(thisAt(program, offset))), [&](Id member) {
    return index.symbols[index.declarations[member].symbol].name == name;
  });
}

// As `a` is in `{a: 1}` and `{"b": 2, a: 1}`.
bool isWholeKey(const Program& program, std::string_view name, std::uint32_t offset) {
  constexpr std::string_view kBlanks = " \t\n";
  const File& file = program.fileAt(offset);
  std::string_view before = file.source->text().substr(0, offset - file.base);
  const std::string_view rest = file.source->text().substr(before.size());
  const std::size_t next = rest.find_first_not_of(kBlanks, name.size());
  before = before.substr(0, before.find_last_not_of(kBlanks) + 1);
  return (before.ends_with('{') || before.ends_with(',')) && next < rest.size() &&
         rest[next] == ':';
}

bool isLeftOutOfClox(std::string_view name) {
  const auto natives = globalNatives();
  return name == "break" || name == "continue" ||
         std::ranges::find(natives, name, &NativeInfo::name) != natives.end();
}

} // namespace

std::string adviceOnUndefined(const Program& program, std::string_view name, std::uint32_t offset) {
  if (isWholeKey(program, name, offset))
    return fmt::format(R"(a key is an expression; for a string, write '"{}":')", name);
  if (isMemberOfThis(program, name, offset))
    return fmt::format("a field or a method is reached through 'this': write 'this.{}'", name);
  if (program.dialect() == Dialect::Clox) {
    if (isLeftOutOfClox(name)) return std::string(kExtensionAdvice);
  } else if (name == "Error" || name == "Exception") {
    return R"(no such class is built in; any value can be thrown, as in 'throw "message";')";
  }
  return std::string(adviceOnForeign(name));
}

std::vector<std::string_view> namesInReach(const Program& program, std::uint32_t offset) {
  std::vector<std::string_view> names;
  for (const Id symbol : program.visibleAt(offset))
    names.push_back(program.index().symbols[symbol].name);
  if (thisAt(program, offset) != kNoId) names.emplace_back("this");
  names.emplace_back("print"); // The one keyword that reads as a call when it is misspelt.
  return names;
}

} // namespace lox::check
