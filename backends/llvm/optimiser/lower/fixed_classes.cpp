// Classes that the whole program shows to be static or fixed; see inference/declared_class.h.
//
// The shape of a fixed instance never changes, and says where each field is and which function each
// method is. So an access is a choice by shape among the classes that can get there, if it needs
// one at all. A field that may not have been assigned yet is tested when it is read.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"
#include "runtime/natives.h"
#include "runtime/runtime.h"

#include <llvm/IR/Module.h>

namespace lox::jit::lower {
namespace {

// More are told apart by a table.
constexpr std::size_t kMaxTargets = 4;
constexpr ShapeId kFirstFixedShape = shapeOf(Kind::Instance);

std::int64_t offsetOfField(std::size_t place) {
  return static_cast<std::int64_t>(sizeof(Instance) + place * sizeof(Value));
}

// What a name means for some shapes. It is one of a field, a method and a builtin.
struct Target {
  std::int64_t offset = 0;
  Routine* method = nullptr;
  const NativeInfo* builtin = nullptr;

  [[nodiscard]] bool isField() const { return offset != 0; }
  [[nodiscard]] bool isMethod() const { return method != nullptr; }
  bool operator==(const Target&) const = default;
};

struct Case {
  Target target;
  std::vector<ShapeId> shapes;
  bool mayBeUnset = false;
  bool usesTable = false; // Whether each shape has a target of its own, of the kind of `target`.
  bool capturesAny = false;
};

class Accessor {
public:
  Accessor(Context& c, Val receiver)
      : c_(c), b_(c.b), step_(c.at.step()), name_(step_.name), receiver_(receiver) {}

  void run() {
    if (!receiver_.isVirtual()) c_.guards.requireObject(receiver_);
    assumeOperands(c_);
    receiver_ = c_.flow.current(receiver_);
    findCases();
    tabulate(&Target::isField);
    tabulate(&Target::isMethod);
    // The last case may need no test, so it had better be the one with the longest.
    std::ranges::sort(
        cases_, {}, [](const Case& each) { return std::pair(each.shapes.size(), each.shapes[0]); });
    const bool isExhaustive = !hasOthers_ && !mayFail_;
    const double share = c_.at.top->share;
    for (const Case& each : cases_) {
      c_.at.setShare(share / static_cast<double>(cases_.size()));
      takeCase(each, /*isSure=*/isExhaustive && &each == &cases_.back());
    }
    c_.at.setShare(share);
    if (!c_.flow.isReachable() || hasOthers_) return;
    c_.at.top->failures.push_back(c_.flow.leave());
  }

private:
  [[nodiscard]] std::optional<Target> targetIn(const DeclaredClass& klass) const {
    if (const auto place = klass.placeOf(name_)) return Target{.offset = offsetOfField(*place)};
    Routine* method = step_.op != Op::SetProperty ? klass.findMethod(name_) : nullptr;
    if (method == nullptr ||
        (step_.op == Op::Invoke && method->prototype->arity != step_.operandCount - 1))
      return std::nullopt;
    return Target{.method = method};
  }

  [[nodiscard]] std::optional<Target> targetIn(Kind kind) const {
    const NativeInfo* found = builtinMethod(kind, name_->text);
    if (found == nullptr || step_.op == Op::SetProperty) return std::nullopt;
    return Target{.builtin = found};
  }

  void findCases() {
    const Fact known = c_.flow.factOf(receiver_);
    mayFail_ = known.mayBe(types::kHeapString);
    for (const Origin* origin : c_.at.possibleOf(0)->origins) {
      const bool isInstance = origin->kind == Kind::Instance;
      const ShapeId shape = isInstance ? origin->klass->shape : shapeOf(origin->kind);
      if (!known.mayBe(infoOf(origin->kind).type) || (known.shape != 0 && known.shape != shape))
        continue;
      if (shape == 0) {
        hasOthers_ = true;
      } else if (const auto target =
                     isInstance ? targetIn(*origin->klass) : targetIn(origin->kind)) {
        const auto found = std::ranges::find(cases_, *target, &Case::target);
        Case& same = found != cases_.end() ? *found : cases_.emplace_back(Case{*target});
        if (!llvm::is_contained(same.shapes, shape)) same.shapes.push_back(shape);
        same.mayBeUnset |=
            target->isField() && !origin->klass->alwaysSet[*origin->klass->placeOf(name_)];
        same.capturesAny |= target->isMethod() && target->method->prototype->captureCount > 0;
      } else {
        mayFail_ = true;
      }
    }
  }

  // Makes one case of all that are of this kind, if they are many.
  void tabulate(bool (Target::*isOfKind)() const) {
    const auto isTaken = [&](const Case& each) { return (each.target.*isOfKind)(); };
    if (std::cmp_less_equal(std::ranges::count_if(cases_, isTaken), kMaxTargets)) return;
    Case all{.usesTable = true};
    for (const Case& each : llvm::make_filter_range(cases_, isTaken)) {
      all.target = each.target;
      llvm::append_range(all.shapes, each.shapes);
      all.mayBeUnset |= each.mayBeUnset;
      all.capturesAny |= each.capturesAny;
    }
    std::erase_if(cases_, isTaken);
    cases_.push_back(std::move(all));
  }

  Ir shape() { return c_.guards.shapeOfObject(receiver_, alias::kFixed); }

  // Classes that are declared together have consecutive shapes.
  Ir isAnyOf(std::vector<ShapeId> shapes) {
    std::ranges::sort(shapes);
    Ir actual = shape();
    Ir any = b_.getFalse();
    for (std::size_t first = 0, last = 0; first < shapes.size(); first = ++last) {
      while (last + 1 < shapes.size() && shapes[last + 1] == shapes[last] + 1) ++last;
      Ir offset = b_.CreateSub(actual, b_.getInt32(shapes[first]));
      any = b_.CreateOr(b_.CreateICmpULE(offset, b_.getInt32(last - first)), any);
    }
    return any;
  }

  // The receiver's entry in a table that has one for each fixed class. Sites share their tables.
  Ir lookUpByShape(std::string_view what, llvm::Type* type,
                   llvm::function_ref<llvm::Constant*(const DeclaredClass&)> entryOf) {
    llvm::Module& module = *c_.function->getParent();
    const std::string label = "lox." + std::string(what) + "." + std::string(name_->text);
    llvm::GlobalVariable* table = module.getNamedGlobal(label);
    if (table == nullptr) {
      std::vector<llvm::Constant*> entries;
      for (const DeclaredClass& klass : c_.request.inference->classes) {
        if (!klass.isFixed()) continue;
        llvm::Constant* entry = entryOf(klass);
        entries.push_back(entry != nullptr ? entry : llvm::Constant::getNullValue(type));
      }
      auto* array = llvm::ArrayType::get(type, entries.size());
      table = new llvm::GlobalVariable(module, array, true, llvm::GlobalValue::InternalLinkage,
                                       llvm::ConstantArray::get(array, entries), label);
    }
    Ir index = b_.CreateSub(b_.widen(shape()), b_.word(kFirstFixedShape));
    return b_.load(type, {b_.CreateGEP(type, table, index), 0, alias::kFixed}, b_.here());
  }

  Ir lookUpMethod(std::string_view what, llvm::Constant* (Linkage::*entryOf)(const Routine&)) {
    return lookUpByShape(what, b_.getPtrTy(), [&](const DeclaredClass& klass) {
      const Routine* method = klass.findMethod(name_);
      return method != nullptr ? (b_.linkage.*entryOf)(*method) : nullptr;
    });
  }

  Ir lookUpOffset() {
    return b_.widen(lookUpByShape("offsets", b_.getInt16Ty(), [&](const DeclaredClass& klass) {
      const auto place = klass.placeOf(name_);
      return place ? b_.getInt16(offsetOfField(*place)) : nullptr;
    }));
  }

  Val readField(const Case& which) {
    const Inferred& inferred = *c_.at.top->inferred;
    const StepIndex at = c_.at.top->at;
    const Possible& possible =
        step_.op == Op::Invoke ? inferred.invokedFields.at(at) : inferred.results[at];
    const Fact fact = which.mayBeUnset ? Fact() : factOf(c_, possible);
    const Alias fields = Alias::ofField(name_);
    Val value;
    if (which.usesTable) {
      Ir field = b_.CreatePtrAdd(b_.pointer(c_.flow.boxed(receiver_)), lookUpOffset());
      value = c_.flow.define(b_.load({field, 0, fields}, b_.here()), fact);
    } else {
      value = c_.flow.current(loadWord(c_, receiver_, which.target.offset, fields, fact));
    }
    if (which.mayBeUnset && value.form == Val::Form::Boxed &&
        c_.flow.factOf(value).types == types::kAny)
      c_.guards.guard(b_.CreateICmpNE(value.ir, b_.word(Value::kUndefined)), "a field was not set");
    return assume(c_, value, possible);
  }

  void accessField(const Case& which) {
    if (step_.op == Op::GetProperty) return c_.at.result(readField(which));
    if (step_.op == Op::Invoke) {
      const Val callee = readField(which);
      return callValue(c_, callee, c_.at.operandsFrom(1));
    }
    if (which.usesTable) return accessAt(c_, c_.flow.boxed(receiver_), lookUpOffset(), {});
    storeWord(c_, receiver_, which.target.offset, Alias::ofField(name_), c_.at.operand(1));
  }

  void accessMethod(const Case& which) {
    const bool invokes = step_.op == Op::Invoke;
    if (Routine& method = *which.target.method; !which.usesTable)
      return lower::accessMethod(c_, method, closureOfMethod(c_, method), receiver_);
    Ir closure =
        !invokes || which.capturesAny
            ? b_.load({lookUpMethod("closures", &Linkage::closureWord), 0, alias::kPrivate},
                      nullptr)
            : nullptr;
    if (!invokes)
      return c_.at.result(
          bind(c_, receiver_, c_.flow.define(closure, Fact::ofKind(Kind::Closure))));
    callCode(c_, lookUpMethod("methods", &Linkage::code), closure, receiver_,
             c_.at.operandsFrom(1));
  }

  void access(const Case& which) {
    if (which.target.isField()) return accessField(which);
    if (which.target.isMethod()) return accessMethod(which);
    if (step_.op != Op::Invoke) return c_.guards.takeSlowPath();
    callNative(c_, *which.target.builtin, receiver_, c_.at.operandsFrom(1));
  }

  void takeCase(const Case& which, bool isSure) {
    std::optional<State> otherwise;
    if (!isSure)
      otherwise =
          c_.flow.fork(isAnyOf(which.shapes), mayFail_ && cases_.size() == 1 ? kUsually : Odds());
    if (!isSure || cases_.size() > 1) {
      Fact fact =
          which.shapes.size() == 1 ? Fact::ofShape(which.shapes[0]) : Fact{types::kInstance};
      fact.isForEver = true;
      c_.flow.learn(receiver_, fact, b_.here());
      assumeOperands(c_);
    }
    access(which);
    c_.at.finishPath();
    if (otherwise) c_.flow.enter(std::move(*otherwise));
  }

  Context& c_;
  Builder& b_;
  const Step& step_;
  const Symbol* name_;
  Val receiver_;
  std::vector<Case> cases_;
  bool hasOthers_ = false; // Whether it may be an instance of a class that is not fixed.
  bool mayFail_ = false;   // Whether it may be some other object, with no such property.
};

} // namespace

// The word is set before the class has an instance, and its class keeps the closure alive.
Val closureOfMethod(Context& c, Routine& method) {
  return c.flow.define(c.b.load({c.b.linkage.closureWord(method), 0, alias::kPrivate}, nullptr),
                       Fact::ofClosure(&method));
}

void declareClass(Context& c) {
  const Step& step = c.at.step();
  const DeclaredClass* klass =
      c.at.top->inferred != nullptr ? c.request.inference->classOfStep.at(&step) : nullptr;
  slowPath(c);
  if (klass == nullptr || !klass->isStatic) return;
  Builder& b = c.b;
  if (step.op == Op::Method) // Of two with one name, the later is stored last.
    b.store({b.linkage.closureWord(*klass->methods.lookup(step.name)), 0, alias::kPrivate},
            c.flow.boxed(c.at.operand(1)));
  if (&step != klass->last || !klass->isFixed()) return;
  const Val object = step.op == Op::Class ? c.flow.state.slots[step.result] : c.at.operand(0);
  b.callEntry(Entry::CompleteClass,
              {c.at.siteAddress(), c.flow.boxed(object), b.linkage.layout(*klass)});
}

void constructFixed(Context& c, const DeclaredClass& klass, const Vals& arguments) {
  Routine* initializer = klass.findMethod(&c.program.runtime.symbols["init"]);
  if (arguments.size() != (initializer != nullptr ? initializer->prototype->arity : 0))
    return c.guards.takeSlowPath();
  Fact fact = Fact::ofShape(klass.shape);
  fact.isForEver = true;
  const Vals unset(klass.fields.size(), Val::boxed(c.b.word(Value::kUndefined)));
  const Val instance =
      create(c, fact, offsetOfField(std::max<std::size_t>(unset.size(), 1)), unset);
  if (initializer == nullptr) return c.at.result(instance);
  callRoutine(c, *initializer, closureOfMethod(c, *initializer), instance, arguments);
}

void unsetFixedFields(Context& c, Ir instance, Ir shape, Ir bytes) {
  const Inference* inference = c.request.inference;
  const auto count =
      inference != nullptr ? std::ranges::count_if(inference->classes, &DeclaredClass::isFixed) : 0;
  if (count == 0) return;
  Builder& b = c.b;
  llvm::BasicBlock* before = b.GetInsertBlock();
  llvm::BasicBlock* next = b.newBlock("unset");
  llvm::BasicBlock* done = b.newBlock();
  b.branch(b.CreateICmpULT(shape, b.word(kFirstFixedShape + count)), next, done, {});
  b.SetInsertPoint(next);
  llvm::PHINode* offset = b.CreatePHI(b.getInt64Ty(), 2);
  offset->addIncoming(b.word(sizeof(Instance)), before);
  // Volatile, or LLVM would spend a page of code on a loop of a few turns.
  b.store({b.CreateAdd(instance, offset), 0, alias::kFresh}, b.word(Value::kUndefined))
      ->setVolatile(true);
  Ir after = b.CreateAdd(offset, b.word(sizeof(Value)));
  offset->addIncoming(after, next);
  b.branch(b.CreateICmpULT(after, bytes), next, done, {});
  b.SetInsertPoint(done);
}

void accessInferred(Context& c, Val receiver) { Accessor(c, receiver).run(); }

bool accessStaticSuper(Context& c, Val receiver, std::size_t superclassAt) {
  const Possible* superclass = c.at.possibleOf(superclassAt);
  const Origin* only = superclass != nullptr ? superclass->onlyOrigin() : nullptr;
  if (only == nullptr || only->kind != Kind::Class || !only->klass->isStatic) return false;
  Routine* method = only->klass->findMethod(c.at.step().name);
  if (method == nullptr) return false;
  accessMethod(c, *method, closureOfMethod(c, *method), receiver);
  return true;
}

} // namespace lox::jit::lower
