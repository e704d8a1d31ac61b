// The form in which a value goes round a loop: its phi, and what each edge must do to feed it.
//
// The forms, from the best, are a narrow Whole, any Whole, a double, and boxed. A guess at a better
// one than is proved is guarded, and the loop's site takes the blame, with a bit for each carrier.
#pragma once

#include "backends/llvm/optimiser/control/loop_plan.h"
#include "backends/llvm/optimiser/control/wholes.h"

namespace lox::jit {

class CarrierPhi {
public:
  struct Tools {
    Builder& b;
    Flow& flow;
    Guards& guards;
    Wholes& wholes;
    const Request& request;
  };

  CarrierPhi(Tools tools, CarrierPlan& plan, HeatSite& heat, Feedback bit)
      : t_(tools), plan_(plan), heat_(heat), bit_(bit) {}

  // Before the loop: makes the guards that the plan asks for, and settles the form.
  void choose(Val entering);
  // After all the guards, in the last block before the header. Returns the value in the loop.
  Val open(llvm::BasicBlock* header);
  // At a back edge, again with all the guards first. Returns whether the plan has changed.
  bool check(Val returning);
  void feed();

  [[nodiscard]] llvm::PHINode* counter() const {
    return form_ == Val::Form::Whole ? phi_ : nullptr;
  }

private:
  [[nodiscard]] bool mayGuess(Feedback blames) const;
  [[nodiscard]] Wholes::Demand demand() const;
  [[nodiscard]] bool countsBy(Val returning) const;
  void fit(Ir whole, std::int64_t slack);
  void checkWhole(Val returning);

  Tools t_;
  CarrierPlan& plan_;
  HeatSite& heat_;
  Feedback bit_;
  Val::Form form_ = Val::Form::Boxed;
  Types entering_;
  Range range_;
  Ir input_ = nullptr; // For the edge at hand.
  llvm::PHINode* phi_ = nullptr;
};

} // namespace lox::jit
