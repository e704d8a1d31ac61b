// What can be known of a whole program without running it. Executables rely on this, with no check,
// where the JIT would guess from feedback.
//
// It runs every function on sets of values, until nothing more can reach any variable, field, list
// or parameter. Within a function it follows the order of the steps and learns from branches. A
// function has one result for all its callers, and the heap is the same at all times. So it may
// find too many values for a place, which costs a test at run time, and never too few.
//
//   interval, possible  sets of values
//   world               the places, and which functions to run again when one grows
//   steps               one run of one function
//   dispatch            properties and calls
//   layouts             which classes can have fixed fields, and which fields are always set
//   estimates           counts and feedback for the sites, in place of the baseline's
#pragma once

#include "backends/llvm/inference/declared_class.h"
#include "backends/llvm/inference/possible.h"

#include <memory>
#include <unordered_map>

namespace lox::jit {

// Of one function that may run.
struct Inferred {
  std::vector<Possible> parameters;                 // As in Body.
  std::vector<bool> isReached;                      // For each step.
  std::vector<Possible> results;                    // For each step.
  std::vector<Possible> operands;                   // As in Body.
  std::map<StepIndex, std::vector<Possible>> loops; // Each slot, at each Loop step.
  std::map<StepIndex, Possible> invokedFields;      // What an Invoke may find in a field, and call.
  StepIndex earliest = 0; // The first step of the script during which it may be running.

  [[nodiscard]] const Possible& operandOf(const Step& step, std::size_t index) const {
    return operands[step.firstOperand + index];
  }
};

struct InferredGlobal {
  std::optional<StepIndex> definedAt; // Its first definition in the script.
  Possible value;                     // From then on.
};

struct Inference {
  Universe universe;
  std::unordered_map<const Routine*, Inferred> routines;
  std::unordered_map<const Global*, InferredGlobal> globals;
  std::deque<DeclaredClass> classes;                           // In the order of the source.
  std::unordered_map<const Step*, DeclaredClass*> classOfStep; // Its Class, Inherit and Methods.
  std::unordered_map<const Routine*, DeclaredClass*> classOfMethod;
  DeclaredClass errorClass; // That of a caught error. It is not among `classes`, and is not fixed.
  std::unordered_map<const Origin*, Possible> items; // Of each list.

  // Null if the routine never runs.
  [[nodiscard]] const Inferred* of(const Routine& routine) const;
  // What the global holds at that step, if it has surely been defined. Otherwise null.
  [[nodiscard]] const Possible* definedValue(const Global& global, const Routine& routine,
                                             StepIndex step) const;
  // Numbers or Mixed if every one of these lists is always that, and otherwise NotAList. A literal
  // that may ever hold anything but numbers must be made Mixed.
  [[nodiscard]] Contents contentsOf(const Possible& lists) const;
};

// The program is one source, and has not run. Null if it would take too long, or calls a native
// that does not say what it passes on. Either way the sites are given their feedback.
std::unique_ptr<Inference> infer(Program& program);

} // namespace lox::jit
