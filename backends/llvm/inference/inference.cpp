#include "backends/llvm/inference/inference.h"

#include "backends/llvm/inference/estimates.h"
#include "backends/llvm/inference/layouts.h"
#include "backends/llvm/inference/steps.h"
#include "backends/llvm/inference/world.h"
#include "runtime/exceptions.h"
#include "runtime/runtime.h"

namespace lox::jit {
namespace {

void findDefinitions(Inference& inference, const Body& script) {
  for (StepIndex at = 0; at < script.steps.size(); ++at) {
    if (script.steps[at].op != Op::DefineGlobal) continue;
    std::optional<StepIndex>& definedAt =
        inference.globals[&script.steps[at].name->global].definedAt;
    definedAt = definedAt.value_or(at);
  }
}

// Of a Class step. A declaration defines its variable at once, and no other definition can take a
// class that has just been made.
bool declaresGlobal(const Body& body, StepIndex at) {
  const Slot klass = body.steps[at].result;
  const Step& next = body.steps[body.steps[at + 1].op == Op::Piece ? at + 2 : at + 1];
  return next.op == Op::DefineGlobal && klass != kNoSlot && body.operandsOf(next)[0].slot == klass;
}

// No declaration is inside another in the same function, so each has all the steps up to the next.
void findClasses(Inference& inference, const Body& body) {
  Routine* lastClosure = nullptr;
  for (StepIndex at = 0; at < body.steps.size(); ++at) {
    const Step& step = body.steps[at];
    if (step.op == Op::Closure) lastClosure = step.routine;
    if (step.op != Op::Class && step.op != Op::Inherit && step.op != Op::Method) continue;
    if (step.op == Op::Class) {
      DeclaredClass& declared = inference.classes.emplace_back();
      declared.name = step.name;
      declared.isGlobal = declaresGlobal(body, at);
    }

    DeclaredClass& klass = inference.classes.back();
    klass.last = &step;
    inference.classOfStep[&step] = &klass;
    klass.inherits |= step.op == Op::Inherit;
    if (step.op == Op::Method) {
      klass.methods[step.name] = lastClosure;
      inference.classOfMethod[lastClosure] = &klass;
    }
  }
}

} // namespace

const Inferred* Inference::of(const Routine& routine) const {
  const auto found = routines.find(&routine);
  return found != routines.end() ? &found->second : nullptr;
}

// A definition is at the top level, so every later step of the script comes after it.
const Possible* Inference::definedValue(const Global& global, const Routine& routine,
                                        StepIndex step) const {
  const auto found = globals.find(&global);
  if (found == globals.end()) return nullptr;
  const StepIndex now = routine.isScript() ? step : routines.at(&routine).earliest;
  return found->second.definedAt.value_or(now) < now ? &found->second.value : nullptr;
}

Contents Inference::contentsOf(const Possible& lists) const {
  bool areNumbers = true;
  bool areMixed = true;
  for (const Origin* origin : lists.origins) {
    if (origin->kind != Kind::List) continue;
    const auto found = items.find(origin);
    const bool hasOthers = found != items.end() && !found->second.types.isWithin(types::kNumber);
    areNumbers &= !hasOthers;
    areMixed &= hasOthers && origin->step->op == Op::List;
  }
  if (areNumbers) return Contents::Numbers;
  return areMixed ? Contents::Mixed : Contents::NotAList;
}

std::unique_ptr<Inference> infer(Program& program) {
  auto inference = std::make_unique<Inference>();
  inference->errorClass.name = &program.runtime.symbols[kErrorClassName];
  program.addLibraryRoutinesInUse();
  for (Routine& routine : program.routines) findClasses(*inference, program.bodyOf(routine));
  findDefinitions(*inference, *program.routines.front().body);
  World world(program, *inference, runSteps);
  if (world.settle())
    fixLayouts(world);
  else
    inference.reset();
  for (const Routine& routine : program.routines)
    estimateSites(*routine.body, inference ? inference->of(routine) : nullptr);
  return inference;
}

} // namespace lox::jit
