// Getting, setting and invoking properties. The less is known of the receiver's shape, the more is
// left to run time: nothing, a test for each shape seen, or a look in a cache.
#include "backends/llvm/optimiser/translator.h"

#include "backends/llvm/support/layout.h"

namespace lox::jit {
namespace {

// With more cases than these, a look in the shared cache is as quick as the tests, and far shorter.
constexpr std::size_t kMaxCases = 4;
constexpr std::size_t kMaxMethodCases = 3;
constexpr std::size_t kMaxLeafCases = 2;

// Whether the same code serves both.
bool alike(const Property& a, const Property& b) {
  if (a.where != b.where || a.offset != b.offset) return false;
  if (a.where == Property::Where::Method) return a.method == b.method;
  return a.isField() && a.slot.index == b.slot.index;
}

std::vector<Cases> groupAlike(std::span<const Property> seen) {
  std::vector<Cases> groups;
  for (const Property& property : seen) {
    const auto group = std::ranges::find_if(
        groups, [&](const Cases& members) { return alike(*members[0], property); });
    (group == groups.end() ? groups.emplace_back() : *group).push_back(&property);
  }
  return groups;
}

// Whether the shared cache's inline path serves all of them.
bool canShare(std::span<const Property> seen, Access access) {
  const auto served = access == Access::Invoke ? Property::Where::Method : Property::Where::Field;
  return std::ranges::all_of(seen,
                             [&](const Property& property) { return property.where == served; });
}

Ir matches(LowBuilder& builder, Ir shape, const Cases& cases) {
  Ir any = builder.getFalse();
  for (const Property* property : cases)
    any = builder.CreateOr(builder.isShape(shape, property->shape), any);
  return any;
}

} // namespace

void Translator::property() {
  const Val receiver = operand(0);
  PropertyCache& cache = step().siteAs<PropertySite>().cache;
  if (const ShapeId shape = flow_.factOf(receiver).shape; shape != 0) {
    const auto found = lookUp(program_.runtime, shape, *step().name, cache.access);
    return found ? accessKnown(receiver, *found) : takeSlowPath();
  }
  const std::vector<Cases> groups = groupAlike(cache.seen());
  const std::size_t most = step().op == Op::Invoke ? kMaxMethodCases : kMaxCases;
  if (groups.size() > most && canShare(cache.seen(), cache.access)) cache.share(program_.runtime);
  if (cache.megamorphic) {
    requireObject(receiver);
    if (step().op == Op::Invoke) invokeLeaves(receiver, groups);
    return accessThroughSharedCache(receiver);
  }
  if (!speculates()) return accessThroughSite(receiver);
  if (cache.seen().empty()) return giveUp("a property was used for the first time");
  if (cache.seen().size() > 1) return accessPolymorphic(receiver, groups);
  requireShape(receiver, cache.first.shape);
  accessKnown(receiver, cache.first);
}

void Translator::accessPolymorphic(Val receiver, std::span<const Cases> groups) {
  requireObject(receiver);
  Ir shape = shapeOfObject(receiver);
  const auto test = [&](std::size_t index) { return matches(b_, shape, groups[index]); };
  const auto access = [&](std::size_t index) {
    if (groups[index].size() == 1) flow_.learn(receiver, Fact::ofShape(groups[index][0]->shape));
    accessKnown(receiver, *groups[index][0]);
  };
  dispatch(groups.size(), test, access, "an object had a new shape");
}

// In a tree of many classes, half the calls go to leaves that do less than a call costs.
void Translator::invokeLeaves(Val receiver, std::span<const Cases> groups) {
  std::size_t taken = 0;
  for (const Cases& group : groups) {
    const Property& property = *group[0];
    if (taken == kMaxLeafCases || property.where != Property::Where::Method ||
        !isLeaf(routineOf(property.method->function)))
      continue;
    ++taken;
    State otherwise = flow_.fork(matches(b_, shapeOfObject(receiver), group), {1, 3});
    if (group.size() == 1) flow_.learn(receiver, Fact::ofShape(property.shape));
    accessKnown(receiver, property);
    if (flow_.isReachable()) jump(top_->at + 1);
    flow_.enter(std::move(otherwise));
  }
}

void Translator::accessKnown(Val receiver, const Property& property) {
  if (step().op == Op::SetProperty) return setField(receiver, property);
  const bool invokes = step().op == Op::Invoke;
  if (property.isField()) {
    const Val field = readField(receiver, property);
    return invokes ? callValue(field, operandsFrom(1)) : result(field);
  }
  if (property.where == Property::Where::Builtin)
    return invokes ? callNative(*property.builtin, receiver, operandsFrom(1)) : takeSlowPath();
  const Val method = flow_.constant(Value::object(property.method));
  if (invokes)
    return callRoutine(routineOf(property.method->function), method, receiver, operandsFrom(1));
  result(create(Fact::ofShape(shapeOf(Kind::BoundMethod)), sizeof(BoundMethod),
                {flow_.current(receiver), method}));
}

Val Translator::readField(Val receiver, const Property& property) {
  if (property.where == Property::Where::Field)
    return loadWord(receiver, property.offset, step().name);
  Ir spill = b_.load(flow_.boxed(receiver), property.offset);
  return Val::boxed(b_.CreateLoad(b_.getInt64Ty(), b_.itemAt(spill, b_.word(property.slot.index))));
}

void Translator::setField(Val receiver, const Property& property) {
  if (property.where == Property::Where::NewSpilledField) return takeSlowPath();
  const Val value = operand(1);
  if (property.where == Property::Where::SpilledField) {
    Ir stored = flow_.boxed(value);
    Ir spill = b_.load(flow_.boxed(receiver), property.offset);
    b_.CreateStore(stored, b_.itemAt(spill, b_.word(property.slot.index)));
    barrier(spill, value);
    flow_.forget(step().name);
    return flow_.sideEffect();
  }
  storeWord(receiver, property.offset, step().name, value);
  if (property.where == Property::Where::Field) return;
  if (VirtualObject* unborn = flow_.virtualOf(receiver)) {
    unborn->fact.shape = property.slot.next;
    return;
  }
  b_.store(flow_.boxed(receiver), layout::kShape, b_.getInt32(property.slot.next));
  flow_.forgetShapes(property.shape); // Any of them could be this object.
  flow_.learn(receiver, Fact::ofShape(property.slot.next));
}

// An inline cache: the site holds the last shape that the runtime met there.
void Translator::accessThroughSite(Val receiver) {
  for (const Val value : operandsFrom(1)) flow_.boxed(value); // Once, and not on each path.
  Ir object = requireObject(receiver, /*guarded=*/false);
  Ir cache = siteAddress();
  expect(b_.CreateICmpEQ(shapeOfObject(receiver), b_.load32(cache, layout::kSiteShape)));
  if (step().op == Op::Invoke) {
    Ir method = b_.load(cache, layout::kSiteMethod);
    return callUnknown(method, b_.load(method, layout::kClosureFunction), receiver,
                       operandsFrom(1));
  }
  Ir field = b_.CreatePtrAdd(b_.at(object, 0), b_.load(cache, layout::kSiteOffset));
  if (step().op == Op::GetProperty) return result(Val::boxed(b_.load(field, 0)));
  b_.store(field, 0, flow_.boxed(operand(1)));
  b_.store(object, layout::kShape, b_.load32(cache, layout::kSiteNext));
  barrier(object, operand(1));
  flow_.sideEffect();
  flow_.forget(step().name);
  flow_.forgetShapes();
}

void Translator::accessThroughSharedCache(Val receiver) {
  for (const Val value : operandsFrom(1)) flow_.boxed(value);
  const PropertyCache& cache = static_cast<PropertySite&>(site()).cache;
  Ir object = flow_.boxed(receiver);
  Ir shape = b_.CreateZExt(shapeOfObject(receiver), b_.getInt64Ty());
  Ir index = b_.CreateAnd(b_.CreateAdd(shape, b_.word(cache.row)), SharedCache::kSize - 1);
  Ir entry = b_.CreatePtrAdd(b_.linkage.sharedCache(b_),
                             b_.CreateMul(index, b_.word(sizeof(SharedCache::Entry))));
  expect(b_.CreateICmpEQ(b_.load(entry, layout::kSharedKey), b_.CreateOr(shape, cache.selector)));

  if (step().op == Op::Invoke) {
    Ir function = b_.load(entry, layout::kSharedFunction);
    expect(b_.CreateIsNotNull(function));
    expect(
        b_.CreateICmpEQ(b_.load32(function, layout::kArity), b_.getInt32(step().operandCount - 1)));
    return callUnknown(b_.load(entry, layout::kSharedMethod), function, receiver, operandsFrom(1));
  }
  Ir place = b_.CreateLoad(b_.getInt8Ty(), b_.at(entry, layout::kSharedWhere));
  expect(b_.CreateICmpEQ(place, b_.getInt8(static_cast<std::uint8_t>(Property::Where::Field))));
  Ir offset = b_.CreateLoad(b_.getInt16Ty(), b_.at(entry, layout::kSharedOffset));
  Ir field = b_.CreatePtrAdd(b_.at(object, 0), b_.CreateZExt(offset, b_.getInt64Ty()));
  if (step().op == Op::GetProperty) return result(Val::boxed(b_.load(field, 0)));
  b_.store(field, 0, flow_.boxed(operand(1)));
  barrier(object, operand(1));
  flow_.sideEffect();
  flow_.forget(step().name);
}

void Translator::superMethod() {
  const bool invokes = step().op == Op::InvokeSuper;
  const Val superclass = operand(invokes ? 0 : 1);
  const Val receiver = operand(invokes ? 1 : 0);
  const auto& seenHere = step().siteAs<PropertySite>();
  if (!speculates() || saw(seen::kOther)) return slowPath();
  if (seenHere.superclass == nullptr) return giveUp("super was used for the first time");
  guard(b_.CreateICmpEQ(flow_.boxed(superclass), b_.hostAddress(seenHere.superclass)),
        "super was another class");
  const Val method = flow_.constant(Value::object(seenHere.method));
  if (invokes)
    return callRoutine(routineOf(seenHere.method->function), method, receiver, operandsFrom(2));
  result(
      create(Fact::ofShape(shapeOf(Kind::BoundMethod)), sizeof(BoundMethod), {receiver, method}));
}

} // namespace lox::jit
