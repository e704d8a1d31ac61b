// The native stack that loxc and its tools run on, whatever `ulimit` says.
//
// The limits on nesting are the same on every host, so the stack must be too.
#pragma once

#include <functional>

namespace lox {

// Calls `body` with the 8 MiB of stack that are usual, and tells the collector where that ends.
// Threads that it starts get as much. Throws what `body` does, or std::bad_alloc.
int runOnMainStack(const std::function<int()>& body);

} // namespace lox
