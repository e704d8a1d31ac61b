// Something that compiles, and is almost surely not what its author meant.
#pragma once

#include "frontend/source.h"
#include "frontend/span.h"

#include <string>
#include <string_view>

namespace lox::check {

// The names by which editors know them. docs/warnings.md says when each is given.
inline constexpr std::string_view kUndefinedVariable = "undefined-variable";
inline constexpr std::string_view kWrongArity = "wrong-arity";
inline constexpr std::string_view kUnusedLocal = "unused-local";
inline constexpr std::string_view kUnreachableCode = "unreachable-code";
inline constexpr std::string_view kNotAnEscape = "not-an-escape";
inline constexpr std::string_view kDiscardedValue = "discarded-value";

struct Warning {
  std::string_view code;
  std::string message;
  const Source* file = nullptr;
  Span span; // In that file's text.
  std::string help;
};

} // namespace lox::check
