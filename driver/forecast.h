// Whether a program may run for long, judged from its text before it is compiled.
//
// The JIT takes longer than the VM over each line that it meets, and far less over each that it
// repeats. Choosing it wrongly costs time in proportion to the source, and choosing the VM wrongly
// has no such bound. So a program counts as brief only if its text shows that it is: it imports
// nothing, every loop counts between two numbers, every call names a function, none leads back to
// itself, and together they repeat little. The answer affects only speed, so it need not be exact.
#pragma once

#include "frontend/source.h"

namespace lox::driver {

bool isBrief(const Source& source);

} // namespace lox::driver
