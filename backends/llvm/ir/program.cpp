#include "backends/llvm/ir/program.h"

#include "backends/llvm/ir/module.h"
#include "backends/llvm/ir/recorder.h"
#include "backends/llvm/ir/replay.h"
#include "frontend/parser.h"
#include "runtime/natives.h"
#include "runtime/runtime.h"

namespace lox::jit {

Program::Program(Runtime& runtime) : runtime(runtime) {}

Program::~Program() = default;

Routine& Program::addRoutine(const SourceUnit& unit) {
  Routine& routine = routines.emplace_back();
  routine.unit = &unit;
  routine.prototype = runtime.arena.make<Prototype>();
  routine.prototype->unit = unit.id;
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

Routine& Program::addLibraryRoutine(const NativeInfo& native) {
  if (Routine* known = libraryRoutineOf(native)) return *known;
  const Source source("<library>", std::string(native.body));
  const std::unique_ptr<Recorder> recorder = makeRecorder(*this, addUnit({}));
  Parser(source, recorder.get(), {}).parseLibraryMethod();
  recorder->outermost().prototype->role = Function::Role::Library;
  return *(library_[&native] = &recorder->outermost());
}

void Program::addLibraryRoutinesInUse() {
  std::vector<const NativeInfo*> used;
  for (Routine& routine : routines) {
    for (const Step& step : bodyOf(routine).steps) {
      if (step.op != Op::Invoke && step.op != Op::GetProperty) continue;
      const NativeInfo* method = builtinMethod(Kind::List, step.name->text);
      for (; method != nullptr; method = method->overload)
        if (!method->body.empty() &&
            (step.op == Op::GetProperty || step.operandCount == method->arity() + 1))
          used.push_back(method);
    }
  }
  for (const NativeInfo* method : used) addLibraryRoutine(*method);
}

Routine* Program::libraryRoutineOf(const NativeInfo& native) const {
  const auto found = library_.find(&native);
  return found != library_.end() ? found->second : nullptr;
}

const Body& Program::bodyOf(Routine& routine) {
  if (routine.body) return *routine.body;
  // A module is dear to set up, and keeps its constants until it goes, so each serves a while.
  constexpr std::size_t kSitesInOneModule = 4096;
  std::unique_ptr<IrModule> module = std::move(workshop_);
  if (!module) module = std::make_unique<IrModule>("", /*keepNames=*/false);
  llvm::Function& ir = buildIr(*this, routine, *module);
  routine.body = readBody(routine, *module, ir, runtime);
  routine.events = std::vector<std::uint8_t>();
  workshopSites_ += module->sites.size();
  if (workshopSites_ >= kSitesInOneModule) {
    workshopSites_ = 0;
  } else {
    ir.deleteBody();
    module->sites.clear();
    workshop_ = std::move(module);
  }
  return *routine.body;
}

std::unique_ptr<IrModule> Program::wholeIr(std::string_view path) {
  auto module = std::make_unique<IrModule>(path, /*keepNames=*/true);
  for (Routine& routine : routines) module->functionOf(routine);
  for (Routine& routine : routines) buildIr(*this, routine, *module);
  return module;
}

bool Program::isSettled(const Global& global) const {
  if (global.value.isUndefined()) return false;
  const auto found = writes_.find(&global);
  if (found == writes_.end()) return true;
  // A definition is at the top level, outside any loop, so it runs at most once.
  const GlobalWrites& writes = found->second;
  return writes.count == 1 && !writes.assigned && !global.value.is(writes.before);
}

Routine* Program::onlyFunctionOf(const Global& global) const {
  const auto found = writes_.find(&global);
  if (found == writes_.end() || found->second.count != 1) return nullptr;
  return found->second.function;
}

} // namespace lox::jit
