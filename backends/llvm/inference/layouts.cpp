#include "backends/llvm/inference/layouts.h"

#include "backends/llvm/inference/world.h"
#include "runtime/runtime.h"

#include <set>

namespace lox::jit {
namespace {

using FieldSet = DeclaredClass::FieldSet;
static_assert(FieldSet().size() >= Shapes::kMaxCapacity);

// Follows a new instance through its initializer, and the methods that this calls on it, for as
// long as nothing else can have it.
class Birth {
public:
  Birth(const Inference& inference, const DeclaredClass& klass)
      : inference_(inference), klass_(klass) {}

  FieldSet findAlwaysSet(Routine& initializer) {
    const FieldSet atEnd = follow(initializer, {}, 0).assigned;
    return alwaysSet_ & atEnd;
  }

private:
  static constexpr std::size_t kDeepestCall = 8;
  static constexpr std::size_t kMostSteps = 20'000;

  struct Path {
    FieldSet assigned;
    std::set<Slot> holders; // The slots that surely hold the instance.
  };
  struct Outcome {
    FieldSet assigned = ~FieldSet();
    bool returnsIt = false;
  };

  // Anything may read any field from here on, so there is no more need to know who holds it.
  void escape(const Path& path) { alwaysSet_ &= path.assigned; }

  void arrive(std::map<StepIndex, Path>& arrivals, const Body& body, StepIndex at, Path path) {
    std::erase_if(path.holders, [&](Slot slot) { return !body.isLive(slot, at); });
    const auto [other, isFirst] = arrivals.try_emplace(at, path);
    if (isFirst) return;
    other->second.assigned &= path.assigned;
    if (other->second.holders == path.holders) return;
    escape(other->second);
    other->second.holders.clear();
  }

  // Round a loop, only `this` itself is followed. It is the first value to live in its slot.
  void meetLoop(const Body& body, StepIndex header, Path& path) {
    const auto isOther = [&](Slot slot) {
      return body.isLive(slot, header) && (slot != body.parameters[Body::kReceiver] ||
                                           header > body.lifetimes[slot].front().last);
    };
    if (std::erase_if(path.holders, isOther) > 0) escape(path);
  }

  // The method that the step calls on the instance, if that is what it does.
  [[nodiscard]] Routine* calleeOf(const Routine& routine, const Step& step) const {
    if (step.op == Op::Invoke) return klass_.findMethod(step.name);
    if (step.op != Op::InvokeSuper) return nullptr;
    const DeclaredClass* superclass = inference_.classOfMethod.at(&routine)->superclass;
    return superclass != nullptr ? superclass->findMethod(step.name) : nullptr;
  }

  // The instance is the step's receiver, and none of its other operands.
  void use(const Routine& routine, const Step& step, Path& path, std::size_t depth) {
    const auto field = step.name != nullptr ? klass_.placeOf(step.name) : std::nullopt;
    if (field && step.op == Op::SetProperty) {
      path.assigned.set(*field);
    } else if (field && (step.op == Op::GetProperty || step.op == Op::Invoke)) {
      if (!path.assigned[*field]) alwaysSet_.reset(*field);
    } else if (Routine* callee = calleeOf(routine, step);
               callee != nullptr && depth < kDeepestCall && steps_ < kMostSteps) {
      const Outcome outcome = follow(*callee, path.assigned, depth + 1);
      path.assigned = outcome.assigned;
      if (outcome.returnsIt && step.result != kNoSlot) escape(path);
    } else {
      escape(path);
    }
  }

  Outcome follow(const Routine& routine, FieldSet assigned, std::size_t depth) {
    const Body& body = *routine.body;
    Outcome outcome;
    std::map<StepIndex, Path> arrivals{{0, {assigned, {}}}};
    if (const Slot receiver = body.parameters[Body::kReceiver]; receiver != kNoSlot)
      arrivals[0].holders.insert(receiver);
    for (; !arrivals.empty(); ++steps_) {
      auto next = arrivals.extract(arrivals.begin());
      const StepIndex at = next.key();
      Path& path = next.mapped();
      const Step& step = body.steps[at];
      const std::span<const Operand> operands = body.operandsOf(step);
      const auto isIt = [&](const Operand& operand) { return path.holders.contains(operand.slot); };
      const auto uses = std::ranges::count_if(operands, isIt);

      if (step.op == Op::Loop) meetLoop(body, at, path);
      if (step.op == Op::Return) {
        outcome.assigned &= path.assigned;
        outcome.returnsIt |= uses > 0;
      } else if (uses == 1 && step.op != Op::Move &&
                 isIt(operands[step.op == Op::InvokeSuper ? 1 : 0])) {
        use(routine, step, path, depth);
      } else if (uses > 0 && step.op != Op::Move) {
        escape(path);
      }
      if (step.op == Op::Throw) continue;
      path.holders.erase(step.result);
      if (step.op == Op::Move && uses > 0 && step.result != kNoSlot)
        path.holders.insert(step.result);
      body.forEachSuccessor(at, [&](StepIndex target) {
        Path onwards = path;
        target > at ? arrive(arrivals, body, target, std::move(onwards))
                    : meetLoop(body, target, onwards);
      });
    }
    return outcome;
  }

  const Inference& inference_;
  const DeclaredClass& klass_;
  FieldSet alwaysSet_ = ~FieldSet();
  std::size_t steps_ = 0;
};

// What a superclass's methods assign comes first, so that its subclasses agree on where that is.
std::vector<const Symbol*> orderFields(World& world, const DeclaredClass& klass) {
  std::vector<const DeclaredClass*> line;
  for (const DeclaredClass* each = &klass; each != nullptr; each = each->superclass)
    line.push_back(each);
  llvm::SetVector<const Symbol*> names;
  for (const DeclaredClass* each : llvm::reverse(line))
    for (const auto& [name, method] : each->methods)
      names.insert(method->prototype->fields.begin(), method->prototype->fields.end());
  std::vector<const Symbol*> others(world.fieldNamesOf(klass).begin(),
                                    world.fieldNamesOf(klass).end());
  std::ranges::sort(others, {}, &Symbol::id);
  names.insert(others.begin(), others.end());

  std::vector<const Symbol*> fields;
  for (const Symbol* name : names)
    if (!world.field(klass, *name).value.isEmpty()) fields.push_back(name);
  return fields;
}

} // namespace

// The script is the first routine, and declares a static class after its superclass.
void fixLayouts(World& world) {
  ShapeId next = shapeOf(Kind::Instance); // As Shapes::reserve will give them.
  for (DeclaredClass& klass : world.inference.classes) {
    const Origin* parent = world.superclass(klass).value.onlyOrigin();
    const bool hasStaticParent =
        parent != nullptr && parent->kind == Kind::Class && parent->klass->isStatic;
    klass.isStatic = klass.isGlobal && (!klass.inherits || hasStaticParent);
    if (!klass.isStatic) continue;
    if (klass.inherits) klass.superclass = parent->klass;

    std::vector<const Symbol*> fields = orderFields(world, klass);
    const auto hidesMethod = [&](const Symbol* field) {
      return klass.findMethod(field) != nullptr;
    };
    if (fields.size() > Shapes::kMaxCapacity || std::ranges::any_of(fields, hidesMethod)) continue;
    klass.shape = next++;
    klass.fields = std::move(fields);
    if (Routine* initializer = klass.findMethod(&world.program.runtime.symbols["init"]))
      klass.alwaysSet = Birth(world.inference, klass).findAlwaysSet(*initializer);
  }
}

} // namespace lox::jit
