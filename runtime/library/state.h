// What the library keeps from one call to the next.
#pragma once

#include "runtime/object.h"

#include <cstdint>
#include <functional>
#include <optional>
#include <utility>
#include <vector>

namespace lox {

class Runtime;

// SplitMix64. One seed gives one sequence, on every backend and every machine.
class RandomNumbers {
public:
  void seed(double number);
  // From 0 up to but not including 1. Without a seed, every run has a sequence of its own.
  double next();

private:
  std::optional<std::uint64_t> state_;
};

class LibraryState {
public:
  // That of a native with a body, which is compiled the first time. It is never collected.
  Closure* closureOf(Runtime& runtime, const NativeInfo& native);

  // The backend's, for NativeInfo::body. The function has the role Library.
  std::function<Function*(const NativeInfo&)> compile;
  RandomNumbers random;

private:
  std::vector<std::pair<const NativeInfo*, Closure*>> compiled_;
};

} // namespace lox
