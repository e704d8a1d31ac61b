#include "backends/llvm/ir/program.h"

#include "backends/llvm/ir/module.h"
#include "runtime/runtime.h"

namespace lox::jit {

Program::Program(Runtime& runtime) : runtime(runtime) {}

Program::~Program() = default;

IrModule& Program::addModule(std::string_view path, bool keepNames) {
  return *modules_.emplace_back(std::make_unique<IrModule>(path, keepNames));
}

Routine& Program::addRoutine(IrModule& module) {
  Routine& routine = routines.emplace_back();
  routine.module = &module;
  routine.prototype = runtime.arena.make<Prototype>();
  routine.prototype->routine = &routine;
  return routine;
}

GlobalWrites& Program::noteWrite(const Global& global) {
  GlobalWrites& writes = writes_[&global];
  if (writes.count++ == 0) {
    writes.before = global.value;
    // Or else a new object could come to have the same bits.
    if (global.value.isObject()) runtime.heap.pin(global.value.asObject());
  }
  return writes;
}

const Body& Program::bodyOf(Routine& routine) {
  if (!routine.body) routine.body = readBody(routine, runtime);
  return *routine.body;
}

bool Program::isSettled(const Global& global) const {
  if (global.value.isUndefined()) return false;
  const auto found = writes_.find(&global);
  if (found == writes_.end()) return true;
  // A definition is at the top level, outside any loop, so it runs at most once.
  const GlobalWrites& writes = found->second;
  return writes.count == 1 && !writes.assigned && !global.value.is(writes.before);
}

bool Program::isDeclaredClass(const Global& global) const {
  const auto found = writes_.find(&global);
  return found != writes_.end() && found->second.isClass;
}

Routine* Program::onlyFunctionOf(const Global& global) const {
  const auto found = writes_.find(&global);
  if (found == writes_.end() || found->second.count != 1) return nullptr;
  return found->second.function;
}

} // namespace lox::jit
