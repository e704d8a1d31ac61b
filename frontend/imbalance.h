// Finds the brace or quote that a file lacks. The parser trips on such a slip far from where it is,
// and more than once, but the layout of the text usually gives it away.
#pragma once

#include "frontend/diagnostic.h"
#include "frontend/scanner.h"

#include <cstdint>
#include <optional>

namespace lox {

struct Imbalance {
  std::uint32_t from; // The offset at which the parser starts to misread the file.
  Label culprit;
};

// `scanner` is at the start of `text`. Nothing, if everything is paired or the layout is no guide.
[[nodiscard]] std::optional<Imbalance> findImbalance(Scanner scanner, std::string_view text);

} // namespace lox
