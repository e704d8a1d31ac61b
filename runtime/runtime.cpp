#include "runtime/runtime.h"

#include "runtime/natives.h"
#include "runtime/strings.h"

namespace lox {

Runtime::Runtime(RuntimeOptions chosen)
    : options(std::move(chosen)), symbols(arena), sharedCache(arena), heap(*this),
      streams(*this, options.files), interruptRequested(arena.make<std::atomic<bool>>()) {
  emptyString = intern(*this, "");
  defineNatives(*this);
}

std::vector<std::string_view> Runtime::globalNames(std::string_view qualifier) const {
  std::vector<std::string_view> names;
  for (const Symbol* symbol : symbols.all())
    if (!symbol->global.value.isUndefined() && qualifierOf(symbol->text) == qualifier)
      names.push_back(unqualified(symbol->text));
  return names;
}

} // namespace lox
