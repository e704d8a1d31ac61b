// Which calls to inline. LLVM's time grows with the code that it is given, so the budget goes to
// small callees, frequent calls, and calls that would make an object escape.
#pragma once

#include "backends/llvm/optimiser/control/cursor.h"
#include "backends/llvm/optimiser/request.h"

namespace lox::jit {

class Inliner {
public:
  Inliner(Builder& builder, Cursor& cursor, const Request& request)
      : b_(builder), at_(cursor), request_(request) {}

  // Whether it does less than calling it would.
  [[nodiscard]] bool isLeaf(const Routine& routine) const;
  // At a call step.
  bool accepts(Routine& routine, bool passesVirtual, bool inFullCode);
  [[nodiscard]] double callFrequency() const;
  // Runs `write`, which inlines a call, and takes what it wrote from the budget.
  void charge(llvm::function_ref<void()> write);

private:
  Builder& b_;
  Cursor& at_;
  const Request& request_;
  std::size_t spent_ = 0; // On the calls that the outermost activation has finished inlining.
  std::size_t since_ = 0; // Builder::size when it began the current one.
};

} // namespace lox::jit
