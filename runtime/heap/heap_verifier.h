// What --verify checks of the heap once a collection has marked it:
//
//   - Each marked object has a shape that exists, and is flagged for the write barrier.
//   - All that it refers to is the start of a marked object. After a minor collection, this fails
//     exactly when a store has skipped the barrier.
//   - Lists and fields that are said to hold only numbers do.
#pragma once

#include "runtime/heap/block_space.h"

#include <optional>
#include <string>

namespace lox {

class Shapes;

// The first fault, if there is one.
std::optional<std::string> findHeapFault(const BlockSpace& space, const Shapes& shapes);

} // namespace lox
