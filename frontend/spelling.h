// Finds the name that a misspelt one was probably meant to be.
#pragma once

#include <span>
#include <string>
#include <string_view>

namespace lox {

// The closest candidate, the first of them on a tie. Empty if none is close enough to be a slip.
std::string_view closestName(std::string_view name, std::span<const std::string_view> candidates);

// "did you mean 'that'?", or empty.
[[nodiscard]] std::string suggestName(std::string_view name,
                                      std::span<const std::string_view> candidates);

} // namespace lox
