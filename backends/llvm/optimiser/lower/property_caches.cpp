// Properties that are found at run time, in the site's own cache or in the shared one.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"

namespace lox::jit::lower {
namespace {

// The entry of the shared cache for the receiver's shape.
class SharedEntry {
public:
  SharedEntry(Context& c, Val receiver) : c_(c), b_(c.b), receiver_(c.flow.boxed(receiver)) {
    Ir shape = shape_ = b_.widen(c.guards.shapeOfObject(receiver));
    const auto [row, selector] = placeInCache();
    Ir index = b_.CreateAnd(b_.CreateAdd(shape, row), SharedCache::kSize - 1);
    entry_ = b_.CreatePtrAdd(b_.linkage.sharedCache(b_),
                             b_.CreateMul(index, b_.word(sizeof(SharedCache::Entry))));
    Ir key = load(b_.getInt64Ty(), layout::kSharedKey);
    isHit_ = b_.CreateICmpEQ(key, b_.CreateOr(shape, selector));
  }

  // One of these two comes first. With the first, a miss takes the slow path.
  void expectHit() { c_.guards.expect(isHit_); }
  // Gives the closure. Anything but a method is an exit, so no other path joins this one.
  Ir requireMethod() {
    Ir function = load(b_.getInt64Ty(), layout::kSharedFunction);
    c_.guards.guard(b_.CreateAnd(isHit_, b_.CreateIsNotNull(function)),
                    "a property was not a known method",
                    {&c_.at.step().site->seen, seen::kFieldCallee});
    Ir closure = load(b_.getInt64Ty(), layout::kSharedMethod);
    noteFunctionOf(c_, closure, function);
    return closure;
  }

  // If it is a method, runs `use` on its closure and function. Goes on along the other path.
  void ifMethod(llvm::function_ref<void(Ir closure, Ir function)> use) {
    Ir function = load(b_.getInt64Ty(), layout::kSharedFunction);
    State other = c_.flow.fork(b_.CreateIsNotNull(function), {});
    Ir closure = load(b_.getInt64Ty(), layout::kSharedMethod);
    if (c_.at.saw(seen::kSharedMethod)) {
      llvm::BasicBlock* own = b_.GetInsertBlock();
      State isOwn = c_.flow.leave();
      c_.flow.enter(std::move(other));
      other = c_.flow.fork(is(Property::Where::SharedMethod), {});
      Ir sharedClosure = closureInHiddenClass();
      Ir sharedFunction = functionOf(c_, sharedClosure);
      llvm::BasicBlock* shared = b_.GetInsertBlock();
      c_.flow.merge({std::move(isOwn), c_.flow.leave()});
      const auto join = [&](Ir ofOwn, Ir ofShared) -> Ir {
        llvm::PHINode* phi = b_.CreatePHI(b_.getInt64Ty(), 2);
        phi->addIncoming(ofOwn, own);
        phi->addIncoming(ofShared, shared);
        return phi;
      };
      closure = join(closure, sharedClosure);
      function = join(function, sharedFunction);
    }
    use(closure, function);
    c_.at.finishPath();
    c_.flow.enter(std::move(other));
  }

  // Anything but an inline field takes the slow path. A store may add the field.
  Ir offsetOfField(bool stores) {
    Ir isField = is(Property::Where::Field);
    c_.guards.expect(stores ? b_.CreateOr(isField, is(Property::Where::NewField)) : isField);
    if (stores) {
      Ir next = load(b_.getInt32Ty(), layout::kSharedNext);
      b_.store({receiver_, layout::kShape, alias::kShapes},
               b_.CreateSelect(isField, b_.CreateTrunc(shape_, next->getType()), next));
    }
    return b_.widen(load(b_.getInt16Ty(), layout::kSharedOffset));
  }

private:
  // The row and the selector, which an executable learns when it starts.
  std::pair<Ir, Ir> placeInCache() {
    const PropertyCache& cache = static_cast<PropertySite&>(c_.at.site()).cache;
    if (b_.linkage.isLive()) return {b_.word(cache.row), b_.word(cache.selector)};
    Ir site = c_.at.siteAddress();
    Ir row = b_.widen(b_.load32({site, layout::kSiteRow, alias::kFixed}, nullptr));
    return {row, b_.load({site, layout::kSiteSelector, alias::kFixed}, nullptr)};
  }
  Ir load(llvm::Type* type, std::int64_t offset) {
    return b_.load(type, {entry_, offset, alias::kPrivate}, nullptr);
  }
  Ir is(Property::Where where) {
    return b_.CreateICmpEQ(load(b_.getInt8Ty(), layout::kSharedWhere),
                           b_.getInt8(static_cast<std::uint8_t>(where)));
  }
  Ir closureInHiddenClass() {
    Ir method = load(b_.getInt64Ty(), layout::kSharedMethod);
    Ir index = b_.widen(b_.load32({method, layout::kMethodIndex, alias::kFixed}, b_.here()));
    return closureIn(c_, b_.load({receiver_, layout::kHiddenClass, alias::kFixed}, b_.here()),
                     index);
  }

  Context& c_;
  Builder& b_;
  Ir receiver_;
  Ir shape_;
  Ir entry_;
  Ir isHit_;
};

void invokeShared(Context& c, Val receiver, SharedEntry& entry) {
  Builder& b = c.b;
  const Vals arguments = c.at.operandsFrom(1);
  entry.ifMethod([&](Ir closure, Ir function) {
    expectArity(c, function, arguments.size());
    callUnknown(c, closure, function, receiver, arguments);
  });
  if (!c.at.saw(seen::kFieldCallee)) return c.guards.takeSlowPath();
  Ir field = b.CreatePtrAdd(b.pointer(c.flow.boxed(receiver)), entry.offsetOfField(false));
  callValue(c, Val::boxed(b.load({field, 0, Alias::ofField(c.at.step().name)}, b.here())),
            arguments);
}

} // namespace

void accessAt(Context& c, Ir object, Ir offset, Fact fact) {
  const Address field{c.b.CreatePtrAdd(c.b.pointer(object), offset), 0,
                      Alias::ofField(c.at.step().name)};
  if (c.at.step().op == Op::GetProperty)
    return c.at.result(c.flow.define(c.b.load(field, c.b.here()), fact));
  c.b.store(field, c.flow.boxed(c.at.operand(1)));
  barrier(c, object, c.at.operand(1));
}

// An inline cache: the site holds the last shape that the runtime met there.
void accessThroughSite(Context& c, Val receiver) {
  Builder& b = c.b;
  for (const Val value : c.at.operandsFrom(1)) c.flow.boxed(value); // Once, and not on each path.
  Ir object = c.guards.requireObject(receiver, Else::SlowPath);
  const auto cached = [site = c.at.siteAddress()](std::int64_t offset) {
    return Address{site, offset, alias::kPrivate};
  };
  Ir shape = c.guards.shapeOfObject(receiver);
  c.guards.expect(b.CreateICmpEQ(shape, b.load32(cached(layout::kSiteShape), nullptr)));
  if (c.at.step().op == Op::Invoke) {
    Ir method = b.load(cached(layout::kSiteMethod), nullptr);
    return callUnknown(c, method, functionOf(c, method), receiver, c.at.operandsFrom(1));
  }
  if (c.at.step().op == Op::SetProperty)
    b.store({object, layout::kShape, alias::kShapes}, b.load32(cached(layout::kSiteNext), nullptr));
  accessAt(c, object, b.load(cached(layout::kSiteOffset), nullptr), {});
}

void accessThroughSharedCache(Context& c, Val receiver) {
  const Op op = c.at.step().op;
  for (const Val value : c.at.operandsFrom(1)) c.flow.boxed(value);
  const auto giveBound = [&](Ir closure, Ir = nullptr) {
    c.at.result(bind(c, receiver, c.flow.define(closure, Fact::ofKind(Kind::Closure))));
  };
  if (op == Op::GetProperty && c.request.isBold() && c.at.saw(seen::kMethod) &&
      !c.at.saw(seen::kFieldCallee | seen::kSharedMethod))
    return giveBound(SharedEntry(c, receiver).requireMethod());

  const Fact fact = op == Op::GetProperty ? factOfField(c) : Fact();
  SharedEntry entry(c, receiver);
  entry.expectHit();
  if (op == Op::Invoke) return invokeShared(c, receiver, entry);
  if (c.at.saw(seen::kMethod)) entry.ifMethod(giveBound);
  accessAt(c, c.flow.boxed(receiver), entry.offsetOfField(op == Op::SetProperty), fact);
}

} // namespace lox::jit::lower
