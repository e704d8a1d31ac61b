// `sort()` with no function: numbers by size, with NaN last, or strings by their bytes.
#pragma once

#include "runtime/object.h"

namespace lox {

class Runtime;

// It is stable, which shows only in 0 and -0. Raises, and changes nothing, if the items are mixed.
void sortItems(Runtime& runtime, List* list);

} // namespace lox
