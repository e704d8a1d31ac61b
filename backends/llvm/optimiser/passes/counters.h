// What can be done for a loop that counts from one bound to another.
#pragma once

#include "backends/llvm/optimiser/passes/hoister.h"

namespace lox::jit {

// Turns each comparison of a Whole with a double that the loop does not change into one of
// integers.
void compareAsIntegers(Hoister& hoister);

// Replaces the range checks that every turn makes of a linear function of the counter by checks of
// its first and last values. A loop with no exit left but its own can be unrolled and vectorised.
void checkBoundsOnce(Hoister& hoister);

} // namespace lox::jit
