// How tightly each operator binds, from the loosest to the tightest.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

namespace lox {

#define LOX_PRECEDENCES(LEVEL)                                                                     \
  LEVEL(None)                                                                                      \
  LEVEL(Comma)       /* ,         */                                                               \
  LEVEL(Assignment)  /* =         */                                                               \
  LEVEL(Conditional) /* ?:        */                                                               \
  LEVEL(Or)          /* or        */                                                               \
  LEVEL(And)         /* and       */                                                               \
  LEVEL(Equality)    /* == !=     */                                                               \
  LEVEL(Comparison)  /* < > <= >= */                                                               \
  LEVEL(Term)        /* + -       */                                                               \
  LEVEL(Factor)      /* * / %     */                                                               \
  LEVEL(Unary)       /* ! -       */                                                               \
  LEVEL(Call)        /* . () []   */

enum class Precedence : std::uint8_t {
#define LOX_PRECEDENCE_LEVEL(level) level,
  LOX_PRECEDENCES(LOX_PRECEDENCE_LEVEL)
#undef LOX_PRECEDENCE_LEVEL
};

inline constexpr std::array kPrecedenceNames{
#define LOX_PRECEDENCE_NAME(level) std::string_view(#level),
    LOX_PRECEDENCES(LOX_PRECEDENCE_NAME)
#undef LOX_PRECEDENCE_NAME
};

constexpr std::string_view nameOf(Precedence level) {
  return kPrecedenceNames[static_cast<std::size_t>(level)];
}

constexpr Precedence tighterThan(Precedence level) {
  return static_cast<Precedence>(static_cast<int>(level) + 1);
}

} // namespace lox
