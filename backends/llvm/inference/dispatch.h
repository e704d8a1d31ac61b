// Where the values go in one step that uses a property or makes a call, for each object that it may
// meet. An object with which the step would fail leads nowhere.
#pragma once

#include "backends/llvm/inference/world.h"

namespace lox::jit {

class Dispatch {
public:
  using Arguments = std::span<const Possible>;

  // `during` is the first step of the script that may lead to this one.
  Dispatch(World& world, const Step& step, StepIndex during)
      : world_(world), universe_(world.universe), step_(step), during_(during) {}

  // Each gives the step's result.
  Possible call(const Possible& callee, Arguments arguments);
  Possible getProperty(const Possible& receiver);
  void setProperty(const Possible& receiver, const Possible& value);
  Possible invoke(const Possible& receiver, Arguments arguments);
  Possible getSuper(const Possible& receiver, const Possible& superclass);
  Possible invokeSuper(const Possible& receiver, const Possible& superclass, Arguments arguments);
  Possible tryBlock(const Possible& block);

  Possible fieldOf(const Possible& receiver); // Of the step's name.

private:
  // Each method that the step's name may mean, with the receivers for which it does.
  using Targets = llvm::MapVector<Routine*, Possible>;

  std::vector<Routine*> findMethods(const DeclaredClass& klass, const Symbol* name);
  Targets methodsOf(const Possible& receiver);
  Targets superMethodsOf(const Possible& receiver, const Possible& superclass);
  // Calls `visit` with each built-in method that the name may mean, and the receiver's origin if
  // any.
  void forEachBuiltin(const Possible& receiver,
                      llvm::function_ref<void(const NativeInfo&, const Origin*)> visit) const;

  Possible bind(const Targets& targets);
  Possible callEach(const Targets& targets, Arguments arguments);
  Possible callRoutine(Routine& routine, const Possible& receiver, Arguments arguments);
  Possible construct(DeclaredClass& klass, Arguments arguments);
  Possible callNative(const NativeInfo& named, const Origin* receiver, Arguments arguments);
  Possible newList(const Possible& items);
  void gather(Possible& all, const Possible& more) { all = universe_.join(all, more); }

  World& world_;
  Universe& universe_;
  const Step& step_;
  StepIndex during_;
};

} // namespace lox::jit
