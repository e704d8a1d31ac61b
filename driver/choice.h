// Which backend a run uses. docs/command-line.md states the rule for --backend=auto.
#pragma once

#include "driver/options.h"
#include "driver/registry.h"
#include "frontend/source.h"

namespace lox::driver {

struct Backends {
  const Backend* chosen = nullptr;   // None, for --check.
  const Backend* fallback = nullptr; // If any, it stands in when the chosen one cannot start.
  const Backend* vetter = nullptr;   // If any, it must accept each source first, and runs nothing.
  std::uint32_t revision = kPluginRevision; // The chosen one's. The others are built in.
};

// Whether the choice needs the program's text.
bool choosesByProgram(const Options& options);
// `program` is null if it is not needed, and in the REPL. Throws a Failure.
Backends chooseBackends(const Options& options, Registry& registry, const Source* program);

} // namespace lox::driver
