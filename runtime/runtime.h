// Everything that a running Lox program has, whichever backend runs it.
//
// The driver makes one and hands it to a backend. For each run it resets `outcome`, lets the
// backend run, calls `streams.flush()`, and then reads `outcome`. One thread uses it at a time.
#pragma once

#include "runtime/arena.h"
#include "runtime/heap/heap.h"
#include "runtime/library/state.h"
#include "runtime/outcome.h"
#include "runtime/properties.h"
#include "runtime/shapes.h"
#include "runtime/streams.h"
#include "runtime/symbols.h"

#include <atomic>
#include <string>
#include <vector>

namespace lox {

// Every backend has room for this many calls in progress: enough to recurse over any list that a
// program is likely to build, and few enough that runaway recursion stops at once.
inline constexpr std::size_t kCallDepth = 200'000;

struct RuntimeOptions {
  bool clox = false; // --std=clox: numbers print as %g, and clock is the one, lenient, native.
  bool gcStress = false;
  bool verify = false; // --verify: backends check each form that they make, and the heap itself.
  std::size_t maxHeapBytes = 0;       // 0 for most of the machine's memory.
  std::vector<std::string> arguments; // What args() returns.
  Streams::Files files;
};

class Runtime {
public:
  // Throws std::bad_alloc, or Stop if the heap's limit leaves no room for the natives.
  explicit Runtime(RuntimeOptions chosen = {});
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;
  ~Runtime() = default;

  // The plain names of the globals with this qualifier that are defined now.
  [[nodiscard]] std::vector<std::string_view> globalNames(std::string_view qualifier = {}) const;
  // Adds the next of the backend's frames to the outcome's trace.
  void addFrame(const Function& function, Position position) {
    outcome.trace.add(function, position, importedFiles);
  }

  const RuntimeOptions options;
  Arena arena;
  Symbols symbols;
  Shapes shapes;
  ClassTable classes{*this};
  SharedCache sharedCache;
  Heap heap;
  Streams streams;
  Outcome outcome;
  ImportedFiles importedFiles;
  LibraryState library;
  Class* errorClass = nullptr; // Made for the first error that is caught. See exceptions.h.
  // A signal handler may set it. Code compiled for the REPL polls it in loops and calls.
  std::atomic<bool>* const interruptRequested;
  Value emptyString = Value::nil();
};

} // namespace lox
