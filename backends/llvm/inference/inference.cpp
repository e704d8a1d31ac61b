#include "backends/llvm/inference/inference.h"

#include "backends/llvm/inference/estimates.h"
#include "backends/llvm/inference/layouts.h"
#include "backends/llvm/inference/steps.h"
#include "backends/llvm/inference/world.h"
#include "runtime/exceptions.h"
#include "runtime/runtime.h"

namespace lox::jit {
namespace {

// No declaration is inside another in the same function, so each has all the steps up to the next.
void findDeclarations(Inference& inference, const Routine& routine) {
  const std::vector<Step>& steps = routine.body->steps;
  Routine* lastClosure = nullptr;
  const Step* previous = nullptr;
  for (StepIndex at = 0; at < steps.size(); ++at) {
    const Step& step = steps[at];
    if (step.op == Op::Piece) continue;
    if (step.op == Op::Closure) lastClosure = step.routine;
    if (step.op == Op::DefineGlobal) {
      std::optional<StepIndex>& definedAt = inference.globals[&step.name->global].definedAt;
      definedAt = definedAt.value_or(at);
      // Only its own declaration can give a global a class that has just been made.
      const Operand& value = routine.body->operandsOf(step)[0];
      if (previous != nullptr && previous->op == Op::Class && !value.isConstant() &&
          previous->result == value.slot)
        inference.classes.back().isGlobal = true;
    }
    previous = &step;
    if (step.op == Op::Class) inference.classes.emplace_back().name = step.name;
    if (step.op != Op::Class && step.op != Op::Inherit && step.op != Op::Method) continue;

    DeclaredClass& klass = inference.classes.back();
    inference.classOfStep[klass.last = &step] = &klass;
    klass.inherits |= step.op == Op::Inherit;
    if (step.op == Op::Method)
      inference.classOfMethod[klass.methods[step.name] = lastClosure] = &klass;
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
  for (Routine& routine : program.routines) {
    program.bodyOf(routine);
    findDeclarations(*inference, routine);
  }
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
