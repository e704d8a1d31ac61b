// The names that Tab can offer at a place in an entry.
//
// After a dot they are those of the object before it. No Lox runs to find that object, so it must
// be a literal, or a chain of a global or an import's alias and then fields.
#pragma once

#include "driver/engine.h"

#include <string_view>
#include <vector>

namespace lox::driver {

// `before` is the entry, up to the start of the word that is being typed.
std::vector<std::string_view> namesAfter(std::string_view before, Engine& engine);

} // namespace lox::driver
