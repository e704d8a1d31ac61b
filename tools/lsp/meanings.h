// What a mention may stand for, and how to put that to a person.
#pragma once

#include "tools/check/values.h"

#include <array>
#include <string>
#include <vector>

namespace lox::tools::lsp {

// For a property, those of the receiver's class if that is known, and otherwise all of its name.
[[nodiscard]] std::vector<const check::Declaration*> declarationsOf(const check::Program& program,
                                                                    const check::Mention& mention);
// The natives or built-in methods that it may be, each with its receiver's type, as in "list.".
[[nodiscard]] std::vector<std::pair<std::string_view, const NativeInfo*>>
builtinsOf(const check::Program& program, const check::Mention& mention);

// Whether the expression is the variable of a `catch`.
[[nodiscard]] bool isCaught(const check::Index& index, check::Id expression);
// Those of a caught run-time error.
inline constexpr std::array<std::string_view, 2> kErrorFields{"message", "line"};

// The methods of lists, of maps or of strings.
struct BuiltinType {
  std::string_view prefix;
  std::span<const NativeInfo> methods;
};
// Those that the receiver may have: all three if nothing is known of it.
[[nodiscard]] std::vector<BuiltinType> builtinTypesFor(const check::Known& receiver,
                                                       Dialect dialect);

// One line, as in "fun area(width, height)" or "len(list|map|string) -> number".
[[nodiscard]] std::string summaryOf(const check::Program& program,
                                    const check::Declaration& declaration);
[[nodiscard]] std::string summaryOf(std::string_view prefix, const NativeInfo& native);

// The `//` lines just above the declaration, without their slashes.
[[nodiscard]] std::string commentOn(const check::Program& program,
                                    const check::Declaration& declaration);

} // namespace lox::tools::lsp
