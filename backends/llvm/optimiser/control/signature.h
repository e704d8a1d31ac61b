// Calls that a function makes of itself, with numbers unboxed.
//
// Such a function is compiled as two. The inner one has a Signature, and calls itself. The outer
// one has the usual convention, and only guards that its arguments fit before it passes them on.
// As with a loop, the first guess is the best, and a call that cannot keep to it revises it.
#pragma once

#include "backends/llvm/optimiser/control/wholes.h"

namespace lox::jit {

struct SignaturePlan {
  std::vector<Val::Form> forms; // Of each argument: Whole, Number or Boxed. Empty until a guess.
  bool isStale = false;

  [[nodiscard]] bool isSpecial() const {
    return llvm::any_of(forms, [](Val::Form form) { return form != Val::Form::Boxed; });
  }
  // The usual parameters, with each Whole in its argument's place, and then the doubles.
  [[nodiscard]] llvm::FunctionType* typeOf(llvm::FunctionType* usual) const;
};

class Signature {
public:
  Signature(Flow& flow, Guards& guards, Wholes& wholes, const Request& request, SignaturePlan& plan)
      : flow_(flow), guards_(guards), wholes_(wholes), request_(request), plan_(plan) {}

  // In the inner function: the value of an argument, given the usual parameter for it.
  Val receive(std::size_t argument, llvm::Argument* usual);
  // These two give arguments the forms of the plan: at a call of itself, and in the outer function.
  void fit(Vals& arguments);
  void require(Vals& arguments);

private:
  void guess();
  [[nodiscard]] HeatSite& heat() const { return *request_.routine->body->entry; }

  Flow& flow_;
  Guards& guards_;
  Wholes& wholes_;
  const Request& request_;
  SignaturePlan& plan_;
};

} // namespace lox::jit
