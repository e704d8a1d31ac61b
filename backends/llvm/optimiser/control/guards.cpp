#include "backends/llvm/optimiser/control/guards.h"

#include "backends/llvm/support/layout.h"
#include "runtime/verification.h"

namespace lox::jit {
namespace {

bool alwaysHolds(Ir condition) {
  const auto* known = llvm::dyn_cast<llvm::ConstantInt>(condition);
  return known != nullptr && known->isOne();
}

} // namespace

Reason Guards::reasonFor(const char* why, Blame blame) const {
  Reason reason;
  if (blame.word != nullptr) reason.blames.push_back(blame);
  if (!request_.explains) return reason;
  reason.text = why + (" in " + at_.top->routine.label);
  if (const Site* site = at_.step().site; site != nullptr && site->position.line != 0)
    reason.text += " at line " + std::to_string(site->position.line);
  return reason;
}

Proof Guards::exitUnless(Ir condition, Reason reason) {
  const std::shared_ptr<Checkpoint>& checkpoint = flow_.state.checkpoint;
  if (!checkpoint)
    failVerification(request_.program->runtime, "the code for " + at_.top->routine.label,
                     "a guard follows a write of its own step");
  llvm::BasicBlock* failed = checkpoints_.exitTo(*checkpoint, reason);
  llvm::BasicBlock* passed = b_.newBlock();
  llvm::Instruction* branch = b_.branch(condition, passed, failed, kAlmostAlways);
  b_.SetInsertPoint(passed);
  Anchor* anchor = b_.here();
  all[branch] = {anchor, at_.step().site, std::move(reason), b_.frequency, checkpoint};
  return anchor;
}

Proof Guards::guard(Ir condition, const char* why, Blame blame) {
  if (alwaysHolds(condition)) return b_.here();
  if (request_.speculates()) return exitUnless(condition, reasonFor(why, blame));
  at_.top->failures.push_back(flow_.fork(condition, kAlmostAlways));
  return b_.here();
}

Proof Guards::expect(Ir condition, Odds odds) {
  if (!alwaysHolds(condition)) at_.top->slowPaths.push_back(flow_.fork(condition, odds));
  return b_.here();
}

Proof Guards::require(Ir condition, Else otherwise, const char* why, Blame blame) {
  return otherwise == Else::Exit ? guard(condition, why, blame) : expect(condition);
}

void Guards::leaveIf(Ir condition) { exitUnless(b_.CreateNot(condition), {.isFailure = false}); }

void Guards::giveUp(const char* why) {
  if (!request_.speculates()) return takeSlowPath();
  guard(b_.getFalse(), why);
  b_.CreateUnreachable();
  flow_.leave();
}

void Guards::takeSlowPath() { at_.top->slowPaths.push_back(flow_.leave()); }

Ir Guards::requireNumber(Val value, Else otherwise, Blame blame) {
  if (!flow_.factOf(value).is(types::kNumber)) {
    Ir boxed = flow_.boxed(value);
    flow_.learn(value, {types::kNumber},
                require(b_.isNumber(boxed), otherwise, "a value was not a number", blame));
    if (otherwise == Else::Exit) takenForNumbers_.insert(boxed);
  }
  return flow_.unboxed(value);
}

Ir Guards::requireObject(Val value, Else otherwise) {
  Ir object = flow_.boxed(value);
  if (!flow_.factOf(value).is(types::kObject))
    flow_.learn(value, {types::kObject},
                require(b_.isObject(object), otherwise, "a value was not an object"));
  return object;
}

void Guards::requireShape(Val value, ShapeId shape, Else otherwise) {
  if (flow_.factOf(value).shape == shape) return;
  requireObject(value, otherwise);
  Ir actual = shapeOfObject(value, Instance::matches(shape) ? alias::kShapes : alias::kFixed);
  flow_.learn(value, Fact::ofShape(shape),
              require(b_.isShape(actual, shape), otherwise, "an object had another shape"));
}

Ir Guards::shapeOfObject(Val object, Alias alias) {
  const ShapeId known = flow_.factOf(object).shape;
  if (known != 0) return b_.getInt32(known);
  Ir address = flow_.boxed(object);
  return b_.load32({address, layout::kShape, alias}, flow_.proofOf(object));
}

void Guards::dispatch(std::size_t count, llvm::function_ref<Ir(std::size_t)> test,
                      llvm::function_ref<void(std::size_t, Proof)> body, const char* why) {
  const double whole = at_.top->share;
  const double each = whole / static_cast<double>(count);
  for (std::size_t index = 0; index + 1 < count; ++index) {
    State otherwise = flow_.fork(test(index), {1, static_cast<std::uint32_t>(count - index - 1)});
    at_.setShare(each);
    body(index, b_.here());
    at_.finishPath();
    flow_.enter(std::move(otherwise));
  }
  if (count > 1) b_.frequency = 0; // It may fail wherever another case holds.
  const Proof proof = guard(test(count - 1), why);
  at_.setShare(each);
  body(count - 1, proof);
  at_.setShare(whole);
}

} // namespace lox::jit
