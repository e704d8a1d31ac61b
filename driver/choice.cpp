#include "driver/choice.h"

#include "driver/failure.h"
#include "driver/forecast.h"
#include "runtime/pages.h"

#include <fmt/format.h>

namespace lox::driver {
namespace {

// The JIT needs more memory than the VM, and what the VM can run under a limit must still run.
bool hasRoomForJit(std::size_t sourceBytes) {
  constexpr std::size_t kLeastMemory = 1024 * kMiB;
  constexpr std::size_t kMemoryForEachByte = 256; // While one long function has its IR.
  const std::size_t needed = kLeastMemory + sourceBytes * kMemoryForEachByte;
  return !pages::isAddressSpaceLimited() && pages::machineBytes() >= needed &&
         pages::affordableMemory(needed) == needed;
}

} // namespace

std::optional<Backends> chooseByFlags(const Options& options, Registry& registry) {
  if (options.backend == kAutomatic && !options.check && options.format.empty() &&
      options.dialect != Dialect::Clox && !options.backendOptions.contains("trace"))
    return std::nullopt;

  const Backend* chosen = &registry.named(options.backend == kAutomatic ? "vm" : options.backend);
  if (options.check) {
    chosen = nullptr;
  } else if (!options.format.empty()) {
    chosen = &registry.producing(options.format);
  } else if (!chosen->runs) {
    misuse(fmt::format("the backend '{}' cannot run programs; give --emit one of "
                       "its formats, which --list-backends shows",
                       chosen->name));
  }
  // Two of clox's limits belong to its bytecode, and only the VM's emitter knows them.
  const Backend* vetter = options.dialect == Dialect::Clox ? &registry.named("vm") : nullptr;
  return Backends{.chosen = chosen,
                  .vetter = vetter == chosen ? nullptr : vetter,
                  .revision = chosen != nullptr ? registry.revisionOf(*chosen) : kPluginRevision};
}

Backends chooseByProgram(Registry& registry, const Source* whole) {
  const Backend* vm = &registry.named("vm");
  if (whole != nullptr && isBrief(*whole)) return {vm};
  if (!hasRoomForJit(whole != nullptr ? whole->text().size() : 0)) return {vm};
  try {
    return {&registry.named("jit"), vm};
  } catch (const Failure&) {
    return {vm};
  }
}

} // namespace lox::driver
