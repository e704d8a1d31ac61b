// Where the translation is: the calls that it is inside, and the step that it is writing.
#pragma once

#include "backends/llvm/inference/inference.h"
#include "backends/llvm/ir/profile.h"
#include "backends/llvm/optimiser/state/flow.h"

#include <map>
#include <tuple>

namespace lox::jit {

// One call being translated: the function itself, or a call inlined into it.
struct Activation {
  Routine& routine;
  const Body& body;
  const Profile& profile;
  const Inferred* inferred = nullptr; // In an executable, of a routine that may run.
  Activation* parent = nullptr;
  Point point = 0;              // Of the call; 0 for the outermost.
  const Site* caller = nullptr; // The call, with its own callers.
  std::size_t firstSlot = 0;    // In State::slots.
  std::size_t depth = 0;
  double weight = 1; // Turns a count in its sites into runs for each run of the outermost.

  StepIndex at = 0;
  double share = 1; // Of the current step's runs, in the case being translated.
  std::map<StepIndex, std::vector<State>> arrivals; // Paths that wait at later steps.
  std::vector<State> slowPaths; // Paths that need the current step's runtime call.
  std::vector<State> failures;  // Paths on which the current step is sure to raise an error.

  [[nodiscard]] const Step& step() const { return body.steps[at]; }
  void clearDeadSlots(State& state, StepIndex step) const;
  void keepOnlyOperands(State& state) const; // Those of the current step.
};

// What is the same in every pass over one function.
struct Landmarks {
  std::map<std::tuple<Point, StepIndex, const Routine*>, Point> points;
  std::map<Point, Site*> inlinedSites;
  std::map<const Body*, Profile> profiles;

  const Profile& profileOf(const Body& body) {
    return profiles.try_emplace(&body, body).first->second;
  }
};

class Cursor {
public:
  Cursor(Builder& builder, Flow& flow, Runtime& runtime, Landmarks& landmarks)
      : landmarks(landmarks), b_(builder), flow_(flow), runtime_(runtime) {}

  [[nodiscard]] const Step& step() const { return top->step(); }
  [[nodiscard]] bool saw(Feedback any) const { return step().site->saw(any); }
  // What has been inferred of an operand, or null.
  [[nodiscard]] const Possible* possibleOf(std::size_t index) const;
  Val operand(std::size_t index);
  Vals operandsFrom(std::size_t first);
  void result(Val value);
  // Ends this path through the step. It meets the others at the next one.
  void finishPath();

  Point point(const Routine* callee = nullptr);
  Site& site(); // With the calls that it was inlined into.
  Ir siteAddress() { return b_.linkage.site(b_, site(), step()); }
  // How often this runs, for each run of the outermost call or turn of the outermost loop.
  [[nodiscard]] double frequency() const;
  void setShare(double share);

  Activation* top = nullptr;
  Landmarks& landmarks;

private:
  Builder& b_;
  Flow& flow_;
  Runtime& runtime_;
};

} // namespace lox::jit
