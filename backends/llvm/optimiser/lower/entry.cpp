// How code begins: its parameters or its baseline frame, and the check of the stack.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/x86_64/compiled_function.h"

namespace lox::jit::lower {
namespace {

Ir frameAddress(Builder& b) {
  return b.CreateIntrinsic(llvm::Intrinsic::frameaddress, b.getPtrTy(), b.getInt32(0));
}

// It goes round LLVM, which would leave the argument where it is for as long as the call lasts.
Ir takeFromStack(Builder& b, std::size_t index) {
  const Address place{frameAddress(b), offsetOfStackArgument(index), alias::kPrivate};
  llvm::LoadInst* value = b.load(b.getInt64Ty(), place, nullptr);
  value->setVolatile(true);
  b.store(place, b.word(0))->setVolatile(true);
  return value;
}

// The closure, the receiver, then the arguments.
Vals takeParameters(Context& c, const Activation& root, bool isSpecial) {
  const auto defined = [&](Ir parameter, std::size_t at, Fact otherwise) {
    const bool isInferred = root.inferred != nullptr && !root.inferred->parameters[at].isEmpty();
    return c.flow.define(parameter,
                         isInferred ? factOf(c, root.inferred->parameters[at]) : otherwise);
  };
  // Only a method uses its receiver.
  Vals values{c.flow.define(c.function->getArg(0), Fact::ofClosure(&root.routine)),
              defined(c.function->getArg(1), 1, {root.routine.prototype->receiverTypes()})};
  for (std::size_t argument = 0; values.size() < root.body.parameters.size(); ++argument) {
    llvm::Argument* usual =
        c.function->getArg(values.size() + (values.size() < kCallerParameter ? 0 : 1));
    Val value = isSpecial ? c.signature.receive(argument, usual) : Val::boxed(usual);
    if (value.form == Val::Form::Boxed && argument >= kRegisterArguments)
      value.ir = takeFromStack(c.b, argument - kRegisterArguments);
    values.push_back(root.inferred != nullptr ? defined(value.ir, values.size(), {}) : value);
  }
  for (std::size_t at = 0; at < values.size(); ++at)
    if (const Slot slot = root.body.parameters[at]; slot != kNoSlot)
      c.flow.state.slots[slot] = values[at];
  return values;
}

void checkStack(Context& c) {
  Builder& b = c.b;
  Ir frame = frameAddress(b);
  Ir limit = b.load({b.linkage.stackLimit(b), 0, alias::kPrivate}, nullptr);
  b.when(b.CreateICmpULT(b.toWord(frame), limit), kAlmostNever, [&] {
    b.callEntry(Entry::StackOverflow, b.linkage.prototype(b, *c.request.routine))
        ->setDoesNotReturn();
  });
}

Activation rootOf(Context& c) {
  const Body& body = c.program.bodyOf(*c.request.routine);
  c.flow.state.slots.resize(body.slotCount());
  const Inference* inference = c.request.inference;
  return {.routine = *c.request.routine,
          .body = body,
          .profile = c.at.landmarks.profileOf(body),
          .inferred = inference != nullptr ? inference->of(*c.request.routine) : nullptr};
}

} // namespace

void function(Context& c) {
  Activation root = rootOf(c);
  c.at.top = &root;
  const StepSpan span = c.request.span.value_or(StepSpan{0, root.body.lastStep()});
  root.at = span.first;
  const HeatSite& heat = c.request.span ? root.step().siteAs<HeatSite>() : *root.body.entry;
  root.weight = 1 / std::max(c.request.span ? root.profile.scaled(span.first, heat.count())
                                            : static_cast<double>(heat.count()),
                             1.0);

  llvm::BasicBlock* entry = c.b.GetInsertBlock();
  llvm::BasicBlock* start = c.b.newBlock("start");
  c.b.SetInsertPoint(start);
  if (c.request.span)
    c.checkpoints.enterSpan(root, c.function->getArg(0));
  else
    takeParameters(c, root, /*isSpecial=*/true);
  // An exit to a Piece step would come straight back into this code.
  const bool isPiece = c.request.span && root.step().op == Op::Piece;
  if (!c.request.span || isPiece) c.work.beginEntry();
  walk(c, root, isPiece ? span.first + 1 : span.first, span.last);

  // Code that calls nothing can recurse only through an exit, which Tiers::noteExit watches. The
  // baseline frame under a span has been checked.
  c.b.SetInsertPoint(entry);
  if (c.b.callsLox && !c.request.span) checkStack(c);
  c.work.countEntry(heat);
  c.b.CreateBr(start);
}

void outerFunction(Context& c, llvm::Function* inner) {
  Activation root = rootOf(c);
  c.at.top = &root;
  const Vals values = takeParameters(c, root, /*isSpecial=*/false);
  c.checkpoints.take(root, 0);
  Vals arguments(llvm::drop_begin(values, 2));
  c.signature.require(arguments);
  // With no caller, the inner frame continues the call of this one.
  c.b.CreateRet(writeCall(c, {inner->getFunctionType(), inner}, values[0].ir, values[1].ir,
                          arguments, c.b.word(0)));
  c.at.top = nullptr;
}

} // namespace lox::jit::lower
