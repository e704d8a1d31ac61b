#include "frontend/spelling.h"

#include <algorithm>
#include <cctype>

namespace lox {
namespace {

constexpr std::size_t kMostSlips = 3;

bool sameLetter(unsigned char a, unsigned char b) { return std::tolower(a) == std::tolower(b); }

// Whether so many letters added, dropped, changed or swapped turn one into the other. Case is free.
bool within(std::size_t slips, std::string_view a, std::string_view b) {
  while (!a.empty() && !b.empty() && sameLetter(a[0], b[0])) {
    a.remove_prefix(1);
    b.remove_prefix(1);
  }
  if (a.empty() || b.empty()) return a.size() + b.size() <= slips;
  if (slips-- == 0) return false;
  const bool swapped =
      a.size() > 1 && b.size() > 1 && sameLetter(a[0], b[1]) && sameLetter(a[1], b[0]);
  return within(slips, a.substr(1), b) || within(slips, a, b.substr(1)) ||
         within(slips, a.substr(1), b.substr(1)) ||
         (swapped && within(slips, a.substr(2), b.substr(2)));
}

} // namespace

std::string_view closestName(std::string_view name, std::span<const std::string_view> candidates) {
  const std::size_t allowed = std::min(name.size() / 3, kMostSlips);
  for (std::size_t slips = 0; slips <= allowed; ++slips) {
    for (const std::string_view candidate : candidates) {
      if (candidate != name && within(slips, name, candidate)) return candidate;
    }
  }
  return {};
}

std::string suggestName(std::string_view name, std::span<const std::string_view> candidates) {
  const std::string_view closest = closestName(name, candidates);
  return closest.empty() ? "" : "did you mean '" + std::string(closest) + "'?";
}

} // namespace lox
