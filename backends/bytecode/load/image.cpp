#include "backends/bytecode/load/image.h"

#include "runtime/runtime.h"

namespace lox::bytecode {

Routine& Image::addRoutine(const Chunk& chunk, std::uint32_t unit) {
  const std::span<Symbol*> fields = runtime.arena.zeroed<Symbol*>(chunk.fields.size());
  std::ranges::transform(chunk.fields, fields.begin(),
                         [&](std::string_view name) { return &runtime.symbols[name]; });

  Routine& routine = *runtime.arena.make<Routine>();
  routine.arity = chunk.arity;
  routine.captureCount = chunk.captureCount;
  routine.unit = unit;
  routine.name = runtime.arena.copy(chunk.name);
  routine.fields = fields;
  routine.chunk = &chunk;
  return routine;
}

std::uint32_t Image::addSite(std::string_view name, Access access, std::uint32_t origin) {
  Site& site = sites.emplace_back();
  site.cache.name = &runtime.symbols[name];
  site.cache.access = access;
  site.origin = origin;
  return static_cast<std::uint32_t>(sites.size() - 1);
}

void Image::noteAssignments(const Program& program) {
  for (const std::string_view name : program.assignedGlobals) {
    const std::uint32_t id = runtime.symbols[name].id;
    if (id >= assigned_.size()) assigned_.resize(id + 1);
    assigned_[id] = true;
  }
}

} // namespace lox::bytecode
