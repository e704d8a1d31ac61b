// Which names can follow a dot, for help with a misspelling and for completion.
#pragma once

#include "runtime/value.h"

#include <string_view>
#include <vector>

namespace lox {

class Runtime;

// The fields of any value, and those of its methods that have this qualifier. It runs no Lox and
// leaves the heap alone. A name may come twice.
std::vector<std::string_view> propertiesOf(const Runtime& runtime, Value receiver,
                                           std::string_view qualifier);

} // namespace lox
