#include "backends/bytecode/load/code_store.h"

#include "runtime/runtime.h"

namespace lox::bytecode {

VmFunction& CodeStore::addFunction(const Chunk& chunk, std::uint32_t unit) {
  const std::span<Symbol*> fields = runtime.arena.zeroed<Symbol*>(chunk.fields.size());
  std::ranges::transform(chunk.fields, fields.begin(),
                         [&](std::string_view name) { return &runtime.symbols[name]; });

  VmFunction& function = *runtime.arena.make<VmFunction>();
  function.arity = chunk.arity;
  function.captureCount = chunk.captureCount;
  function.unit = unit;
  function.declaredAt = chunk.declaredAt;
  function.role = chunk.role;
  function.name = runtime.arena.copy(chunk.name);
  function.fields = fields;
  function.chunk = &chunk;
  return function;
}

std::uint32_t CodeStore::addSite(std::string_view name, Access access, std::uint32_t origin) {
  PropertySite& site = sites.emplace_back();
  site.cache.name = &runtime.symbols[name];
  site.cache.access = access;
  site.origin = origin;
  return static_cast<std::uint32_t>(sites.size() - 1);
}

void CodeStore::noteAssignments(const CompiledUnit& compiled) {
  for (const std::string_view name : compiled.assignedGlobals) {
    const std::uint32_t id = runtime.symbols[name].id;
    if (id >= assigned_.size()) assigned_.resize(id + 1);
    assigned_[id] = true;
  }
}

} // namespace lox::bytecode
