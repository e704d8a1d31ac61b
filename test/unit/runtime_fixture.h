// A test with a runtime of its own.
#pragma once

#include "runtime/list.h"
#include "runtime/operations.h"

#include <gtest/gtest.h>

namespace lox {

class RuntimeTest : public testing::Test {
protected:
  static constexpr std::size_t kMiB = std::size_t{1} << 20;
  static constexpr std::size_t kHeapBytes = 128 * kMiB;

  static RuntimeOptions limitedHeap() {
    RuntimeOptions options;
    options.maxHeapBytes = kHeapBytes;
    return options;
  }

  // A global, which the collector sees wherever the compiler keeps the test's own variables.
  Value& root() { return runtime.symbols["root"].global.value; }

  Runtime runtime{limitedHeap()};
};

} // namespace lox
