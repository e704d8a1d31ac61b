// What the VM's fast paths rely on of every operator.
#include "backends/bytecode/operator_list.h"
#include "backends/bytecode/vm/operators.h"

#include <gtest/gtest.h>

#include <limits>

namespace lox::bytecode {
namespace {

template <Op Operator>
void expectNanToSpread(const char* name) {
  if constexpr (std::is_same_v<decltype(calculate<Operator>(0, 0)), double>) {
    constexpr double kNan = std::numeric_limits<double>::quiet_NaN();
    for (const double other : {0.0, 1.0, -1.0, std::numeric_limits<double>::infinity()}) {
      EXPECT_TRUE(std::isnan(calculate<Operator>(kNan, other))) << name << " of NaN and " << other;
      EXPECT_TRUE(std::isnan(calculate<Operator>(other, kNan)))
          << name << " of " << other << " and NaN";
    }
  }
}

// An operand that is no number unboxes as NaN, and only a NaN result has its types looked at.
TEST(Operators, GiveNanIfEitherOperandIsNan) {
#define X(id, name, ...) expectNanToSpread<Op::id>(name);
  LOXC_BINARY_OPERATORS(X)
#undef X
}

} // namespace
} // namespace lox::bytecode
