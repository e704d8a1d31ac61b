// The error for a flag that does not exist, which loxc and its tools share.
#pragma once

#include "driver/failure.h"
#include "frontend/spelling.h"

#include <algorithm>
#include <span>
#include <string>
#include <string_view>

namespace lox::driver {

// The flag that `name` lacks a dash of, is a slip away from, or is the start of. Empty if none is.
inline std::string_view nearestFlag(std::string_view name,
                                    std::span<const std::string_view> flags) {
  const std::string withTwoDashes = (name.starts_with("--") ? "" : "-") + std::string(name);
  const auto isBegun = [&](std::string_view flag) { return flag.starts_with(withTwoDashes); };
  if (const auto exact = std::ranges::find(flags, withTwoDashes); exact != flags.end())
    return *exact;
  if (std::ranges::count_if(flags, isBegun) == 1) return *std::ranges::find_if(flags, isBegun);
  return closestName(name.size() > 2 ? withTwoDashes : name, flags);
}

[[noreturn]] inline void refuseFlag(std::string_view word,
                                    std::span<const std::string_view> flags) {
  const std::string name(word.substr(0, word.find('=')));
  const std::string nearest(nearestFlag(name, flags));
  misuse("unknown flag '" + name + "'; " +
         (nearest.empty() ? "--help lists the flags" : "did you mean '" + nearest + "'?"));
}

} // namespace lox::driver
