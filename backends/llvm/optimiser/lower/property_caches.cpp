// Properties that are found at run time, in the site's own cache or in the shared one.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"

namespace lox::jit::lower {
namespace {

// At an offset that a cache has given.
void accessAt(Context& c, Ir object, Ir offset, Fact fact) {
  const Address field{c.b.CreatePtrAdd(c.b.pointer(object), offset), 0,
                      Alias::ofField(c.at.step().name)};
  if (c.at.step().op == Op::GetProperty)
    return c.at.result(c.flow.define(c.b.load(field, c.b.here()), fact));
  c.b.store(field, c.flow.boxed(c.at.operand(1)));
  barrier(c, object, c.at.operand(1));
}

// The entry of the shared cache for the receiver's shape. A miss takes the slow path.
class SharedEntry {
public:
  SharedEntry(Context& c, Val receiver) : c_(c), b_(c.b) {
    const PropertyCache& cache = static_cast<PropertySite&>(c.at.site()).cache;
    Ir shape = b_.widen(c.guards.shapeOfObject(receiver));
    Ir index = b_.CreateAnd(b_.CreateAdd(shape, b_.word(cache.row)), SharedCache::kSize - 1);
    entry_ = b_.CreatePtrAdd(b_.linkage.sharedCache(b_),
                             b_.CreateMul(index, b_.word(sizeof(SharedCache::Entry))));
    Ir key = load(b_.getInt64Ty(), layout::kSharedKey);
    c.guards.expect(b_.CreateICmpEQ(key, b_.CreateOr(shape, cache.selector)));
  }

  Ir function() { return load(b_.getInt64Ty(), layout::kSharedFunction); } // Null unless a method.
  Ir method() { return load(b_.getInt64Ty(), layout::kSharedMethod); }
  Ir offsetOfField() { // Anything else takes the slow path.
    Ir where = load(b_.getInt8Ty(), layout::kSharedWhere);
    c_.guards.expect(
        b_.CreateICmpEQ(where, b_.getInt8(static_cast<std::uint8_t>(Property::Where::Field))));
    return b_.widen(load(b_.getInt16Ty(), layout::kSharedOffset));
  }

private:
  Ir load(llvm::Type* type, std::int64_t offset) {
    return b_.load(type, {entry_, offset, alias::kPrivate}, nullptr);
  }

  Context& c_;
  Builder& b_;
  Ir entry_;
};

void invokeShared(Context& c, Val receiver, SharedEntry& entry) {
  Builder& b = c.b;
  const Vals arguments = c.at.operandsFrom(1);
  Ir function = entry.function();
  if (!c.at.step().siteAs<CallSite>().callees().empty()) { // Only a field gives it one.
    State isMethod = c.flow.fork(b.CreateIsNull(function), {});
    Ir field = b.CreatePtrAdd(b.pointer(c.flow.boxed(receiver)), entry.offsetOfField());
    callValue(c, Val::boxed(b.load({field, 0, Alias::ofField(c.at.step().name)}, b.here())),
              arguments);
    c.at.finishPath();
    c.flow.enter(std::move(isMethod));
  } else {
    c.guards.expect(b.CreateIsNotNull(function));
  }
  expectArity(c, function, arguments.size());
  callUnknown(c, entry.method(), function, receiver, arguments);
}

} // namespace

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
  const Fact fact = op == Op::GetProperty ? factOfField(c) : Fact();
  SharedEntry entry(c, receiver);
  if (op == Op::Invoke) return invokeShared(c, receiver, entry);
  if (c.at.saw(seen::kMethod)) {
    State isField = c.flow.fork(c.b.CreateIsNotNull(entry.function()), {});
    c.at.result(bind(c, receiver, c.flow.define(entry.method(), Fact::ofKind(Kind::Closure))));
    c.at.finishPath();
    c.flow.enter(std::move(isField));
  }
  accessAt(c, c.flow.boxed(receiver), entry.offsetOfField(), fact);
}

} // namespace lox::jit::lower
