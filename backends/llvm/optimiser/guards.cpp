// Checks of what a fast path needs. One that is `guarded` may exit; the others have a slow path.
#include "backends/llvm/optimiser/translator.h"

#include "backends/llvm/support/layout.h"

namespace lox::jit {
namespace {

bool alwaysHolds(Ir condition) {
  const auto* known = llvm::dyn_cast<llvm::ConstantInt>(condition);
  return known != nullptr && known->isOne();
}

} // namespace

void Translator::guard(Ir condition, const char* reason) {
  if (!speculates()) return expect(condition);
  if (!alwaysHolds(condition)) checkpoints_.guard(condition, *top_, reason);
}

void Translator::expect(Ir condition, Odds odds) {
  if (!alwaysHolds(condition)) top_->slowPaths.push_back(flow_.fork(condition, odds));
}

void Translator::require(Ir condition, bool guarded, const char* reason) {
  guarded ? guard(condition, reason) : expect(condition);
}

void Translator::giveUp(const char* reason) {
  speculates() ? checkpoints_.exitNow(*top_, reason) : takeSlowPath();
}

void Translator::takeSlowPath() { top_->slowPaths.push_back(flow_.leave()); }

Ir Translator::requireNumber(Val value, bool guarded) {
  if (!flow_.factOf(value).isNumber()) {
    require(b_.isNumber(flow_.boxed(value)), guarded, "a value was not a number");
    flow_.learn(value, {Fact::Type::Number});
    if (guarded) loops_.noteCheck(value, {Fact::Type::Number});
  }
  return flow_.unboxed(value);
}

Ir Translator::requireObject(Val value, bool guarded) {
  Ir object = flow_.boxed(value);
  if (flow_.factOf(value).type != Fact::Type::Object) {
    require(b_.isObject(object), guarded, "a value was not an object");
    flow_.learn(value, {Fact::Type::Object});
  }
  return object;
}

void Translator::requireShape(Val value, ShapeId shape, bool guarded) {
  if (flow_.factOf(value).shape == shape) return;
  requireObject(value, guarded);
  require(b_.isShape(shapeOfObject(value), shape), guarded, "an object had another shape");
  flow_.learn(value, Fact::ofShape(shape));
  if (guarded) loops_.noteCheck(value, Fact::ofShape(shape));
}

Ir Translator::shapeOfObject(Val object) {
  const ShapeId known = flow_.factOf(object).shape;
  return known != 0 ? b_.getInt32(known) : b_.load32(flow_.boxed(object), layout::kShape);
}

void Translator::dispatch(std::size_t count, llvm::function_ref<Ir(std::size_t)> test,
                          llvm::function_ref<void(std::size_t)> body, const char* reason) {
  const double share = std::exchange(top_->share, top_->share / static_cast<double>(count));
  for (std::size_t index = 0; index + 1 < count; ++index) {
    State otherwise = flow_.fork(test(index), {1, static_cast<std::uint32_t>(count - index - 1)});
    body(index);
    if (flow_.isReachable()) jump(top_->at + 1);
    flow_.enter(std::move(otherwise));
  }
  guard(test(count - 1), reason);
  body(count - 1);
  top_->share = share;
}

} // namespace lox::jit
