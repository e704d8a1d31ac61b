// Getting, setting and invoking properties. The less is known of the receiver's shape, the more is
// left to run time: nothing, a test for each shape seen, or a look in a cache.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"

namespace lox::jit::lower {
namespace {

using Where = Property::Where;
// Shapes that one piece of code serves.
using Cases = llvm::SmallVector<const Property*, 2>;

// With more cases than these, a look in the shared cache is as quick as the tests, and far shorter.
constexpr std::size_t kMaxCases = 4;
constexpr std::size_t kMaxMethodCases = 3;
constexpr std::size_t kMaxLeafCases = 2;

// Whether the same code serves both.
bool alike(const Property& a, const Property& b) {
  if (a.where != b.where || a.offset != b.offset) return false;
  if (a.where == Where::Method) return a.method == b.method;
  if (a.where == Where::SharedMethod)
    return a.shared->function == b.shared->function && a.shared->index == b.shared->index;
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
  return std::ranges::all_of(seen, [&](const Property& property) {
    return access == Access::Invoke ? property.isMethod() : property.isInline();
  });
}

Ir matches(Builder& b, Ir shape, const Cases& cases) {
  Ir any = nullptr;
  for (const Property* property : cases) {
    Ir same = b.isShape(shape, property->shape);
    any = any == nullptr ? same : b.CreateOr(any, same);
  }
  return any;
}

Alias fieldsOf(Context& c) { return Alias::ofField(c.at.step().name); }

Address spilledField(Context& c, Ir spill, const Property& property) {
  return {spill, layout::kArrayItems + property.slot.index * std::int64_t{sizeof(Value)},
          fieldsOf(c)};
}

Ir spillOf(Context& c, Val receiver, const Property& property) {
  Ir object = c.flow.boxed(receiver);
  return c.b.load({object, property.offset, alias::kStorage}, c.b.here());
}

Val readField(Context& c, Val receiver, const Property& property) {
  const Fact fact = c.flow.virtualOf(receiver) != nullptr ? Fact() : factOfField(c);
  if (property.where == Where::Field)
    return loadWord(c, receiver, property.offset, fieldsOf(c), fact);
  Ir spill = spillOf(c, receiver, property);
  return c.flow.define(c.b.load(spilledField(c, spill, property), c.b.here()), fact);
}

void setField(Context& c, Val receiver, const Property& property) {
  if (property.where == Where::NewSpilledField) return c.guards.takeSlowPath();
  const Val value = c.at.operand(1);
  if (property.where == Where::SpilledField) {
    Ir stored = c.flow.boxed(value);
    Ir spill = spillOf(c, receiver, property);
    c.b.store(spilledField(c, spill, property), stored);
    return barrier(c, spill, value);
  }
  storeWord(c, receiver, property.offset, fieldsOf(c), value);
  if (property.where == Where::Field) return;
  if (VirtualObject* unborn = c.flow.virtualOf(receiver)) {
    unborn->fact.shape = property.slot.next;
    return;
  }
  c.b.store({c.flow.boxed(receiver), layout::kShape, Alias::ofShape(property.shape)},
            c.b.getInt32(property.slot.next));
  c.flow.learn(receiver, Fact::ofShape(property.slot.next), c.b.here());
}

// Of a complete class whose ClassInfo has the method.
Val methodOf(Context& c, Val klass, const Method& method) {
  Ir closure = closureIn(c, c.flow.boxed(klass), c.b.word(method.index));
  return c.flow.define(closure, Fact::ofClosure(&routineOf(method.function)));
}

void accessKnown(Context& c, Val receiver, const Property& property) {
  if (c.at.step().op == Op::SetProperty) return setField(c, receiver, property);
  const bool invokes = c.at.step().op == Op::Invoke;
  if (property.isField()) {
    const Val field = readField(c, receiver, property);
    return invokes ? callValue(c, field, c.at.operandsFrom(1)) : c.at.result(field);
  }
  if (property.where == Where::Builtin)
    return invokes ? callNative(c, *property.builtin, receiver, c.at.operandsFrom(1))
                   : c.guards.takeSlowPath();
  const Val method = property.where == Where::Method
                         ? c.flow.constant(Value::object(property.method))
                         : methodOf(c, loadWord(c, receiver, layout::kHiddenClass, alias::kFixed),
                                    *property.shared);
  accessMethod(c, routineOf(property.function()), method, receiver);
}

void accessCase(Context& c, Val receiver, const Cases& cases, Proof proof) {
  c.flow.learn(receiver,
               cases.size() == 1 ? Fact::ofShape(cases[0]->shape) : Fact{types::kInstance}, proof);
  accessKnown(c, receiver, *cases[0]);
}

void accessPolymorphic(Context& c, Val receiver, std::span<const Cases> groups) {
  c.guards.requireObject(receiver);
  Ir shape = c.guards.shapeOfObject(receiver);
  c.guards.dispatch(
      groups.size(), [&](std::size_t index) { return matches(c.b, shape, groups[index]); },
      [&](std::size_t index, Proof proof) { accessCase(c, receiver, groups[index], proof); },
      "an object had a new shape");
}

// In a tree of many classes, half the calls go to leaves that do less than a call costs.
void invokeLeaves(Context& c, Val receiver, std::span<const Cases> groups) {
  std::size_t taken = 0;
  for (const Cases& group : groups) {
    const Property& property = *group[0];
    if (taken == kMaxLeafCases || !property.isMethod() ||
        !c.inliner.isLeaf(routineOf(property.function())))
      continue;
    ++taken;
    State otherwise = c.flow.fork(matches(c.b, c.guards.shapeOfObject(receiver), group), {1, 3});
    accessCase(c, receiver, group, c.b.here());
    c.at.finishPath();
    c.flow.enter(std::move(otherwise));
  }
}

} // namespace

Ir closureIn(Context& c, Ir klass, Ir index) {
  Builder& b = c.b;
  Ir methods = b.load({klass, layout::kClassMethods, alias::kFixed}, b.here());
  return b.load({b.itemAt(methods, index), layout::kArrayItems, alias::kFixed}, b.here());
}

Val bind(Context& c, Val receiver, Val method) {
  return create(c, Fact::ofKind(Kind::BoundMethod), sizeof(BoundMethod),
                {c.flow.current(receiver), method});
}

void accessMethod(Context& c, Routine& routine, Val closure, Val receiver) {
  const Op op = c.at.step().op;
  if (!isCall(op)) return c.at.result(bind(c, receiver, closure));
  callRoutine(c, routine, closure, receiver, c.at.operandsFrom(op == Op::InvokeSuper ? 2 : 1));
}

void accessMethodOf(Context& c, Val klass, const ClassInfo& info, const Method& method,
                    Val receiver) {
  const Val closure = info.isShared()
                          ? methodOf(c, klass, method)
                          : c.flow.constant(Value::object(closureOf(info.only, method)));
  accessMethod(c, routineOf(method.function), closure, receiver);
}

void property(Context& c) {
  const Step& step = c.at.step();
  if (step.op == Op::SetProperty) admitToField(c, c.at.operand(1));
  const Val receiver = c.at.operand(0);
  if (step.op != Op::SetProperty) {
    accessOnString(c, receiver);
    if (c.flow.isReachable()) accessOnClass(c, receiver);
    if (!c.flow.isReachable()) return;
  }
  PropertyCache& cache = step.siteAs<PropertySite>().cache;
  if (c.at.top->inferred != nullptr) {
    accessInferred(c, receiver);
    if (c.flow.isReachable()) accessThroughSharedCache(c, c.flow.current(receiver));
    return;
  }
  if (const ShapeId shape = c.flow.factOf(receiver).shape; shape != 0) {
    const auto found = lookUp(c.program.runtime, shape, *step.name, cache.access);
    return found ? accessKnown(c, receiver, *found) : c.guards.takeSlowPath();
  }
  const std::vector<Cases> groups = groupAlike(cache.seen());
  const std::size_t most = step.op == Op::Invoke ? kMaxMethodCases : kMaxCases;
  if (groups.size() > most && canShare(cache.seen(), cache.access)) cache.share(c.program.runtime);
  // A site's own cache is quicker, but holds one shape. The JIT has learnt which sites meet more,
  // and an executable cannot.
  if (cache.megamorphic || !c.b.linkage.isLive()) {
    c.guards.requireObject(receiver);
    if (step.op == Op::Invoke) invokeLeaves(c, receiver, groups);
    return accessThroughSharedCache(c, receiver);
  }
  if (!c.speculates()) return accessThroughSite(c, receiver);
  if (cache.seen().empty()) return c.guards.giveUp("a property was used for the first time");
  if (cache.seen().size() > 1) return accessPolymorphic(c, receiver, groups);
  c.guards.requireShape(receiver, cache.first.shape);
  accessKnown(c, receiver, cache.first);
}

void superMethod(Context& c) {
  const bool invokes = c.at.step().op == Op::InvokeSuper;
  const Val superclass = c.at.operand(invokes ? 0 : 1);
  const Val receiver = c.at.operand(invokes ? 1 : 0);
  const auto& site = c.at.step().siteAs<PropertySite>();
  if (accessStaticSuper(c, receiver, invokes ? 0 : 1)) return;
  if (!c.speculates() || c.at.saw(seen::kOther)) return slowPath(c);
  if (site.askedClass == nullptr) return c.guards.giveUp("super was used for the first time");
  const ClassInfo& info = *site.askedClass;
  Ir klass = c.flow.boxed(superclass);
  Ir isSame =
      info.isShared()
          ? c.b.CreateICmpEQ(c.b.load({klass, layout::kClassInfo, alias::kFixed}, c.b.here()),
                             c.b.hostAddress(&info))
          : c.b.CreateICmpEQ(klass, c.b.hostAddress(info.only));
  c.guards.guard(isSame, "super was another class");
  accessMethodOf(c, superclass, info, *info.find(*c.at.step().name), receiver);
}

} // namespace lox::jit::lower
