// Which backend a run uses. docs/command-line.md states the rule for --backend=auto.
#pragma once

#include "driver/options.h"
#include "driver/registry.h"
#include "frontend/source.h"

#include <optional>

namespace lox::driver {

struct Backends {
  const Backend* chosen = nullptr;   // None, for --check.
  const Backend* fallback = nullptr; // If any, it stands in when the chosen one cannot start.
  const Backend* vetter = nullptr;   // If any, it must accept each source first, and runs nothing.
  std::uint32_t revision = kPluginRevision; // The chosen one's. The others are built in.
};

// Nothing, if the flags leave the choice to the program. Throws a Failure.
std::optional<Backends> chooseByFlags(const Options& options, Registry& registry);
// `whole` is null if more sources may follow, as in the REPL.
Backends chooseByProgram(Registry& registry, const Source* whole);

} // namespace lox::driver
