// Globals, cells and closures, and the loads and stores of any word of an object.
#include "backends/llvm/optimiser/translator.h"

#include "backends/llvm/support/layout.h"

namespace lox::jit {
namespace {

Location valueOf(const Global& global) { return {nullptr, &global, 0}; }
// Known, and never forgotten, once the global has been seen to be defined.
Location definitionOf(const Global& global) { return {nullptr, nullptr, global.name->id}; }

std::size_t wordAt(std::int64_t offset) {
  return (static_cast<std::size_t>(offset) - sizeof(Object)) / sizeof(Value);
}

} // namespace

bool Translator::isDefined(const Global& global) const {
  return !global.value.isUndefined() || flow_.state.recall(definitionOf(global)) != nullptr;
}

void Translator::requireDefined(const Global& global, Ir value) {
  expect(b_.CreateICmpNE(value, b_.word(Value::kUndefined)), kAlmostAlways);
  flow_.remember(definitionOf(global), Val::boolean(b_.getTrue()));
}

Val Translator::loadGlobal(const Global& global) {
  loops_.noteGlobal(global, /*written=*/false);
  if (const Val* known = flow_.state.recall(valueOf(global))) return *known;
  const Val value = Val::boxed(b_.load(b_.linkage.global(b_, global), offsetof(Global, value)));
  if (!isDefined(global)) requireDefined(global, value.ir);
  flow_.remember(valueOf(global), value);
  return value;
}

void Translator::getGlobal() {
  const Global& global = step().name->global;
  if (program_.isSettled(global)) {
    if (b_.linkage.isLive()) return result(flow_.constant(global.value));
    // Before a program runs, only the natives are.
    Fact fact = Fact::ofShape(shapeOf(Kind::Native));
    fact.native = as<Native>(global.value)->info;
    return result(flow_.learn(
        Val::boxed(b_.load(b_.linkage.global(b_, global), offsetof(Global, value))), fact));
  }
  const Val value = loadGlobal(global);
  if (Routine* routine = b_.linkage.isLive() ? nullptr : program_.onlyFunctionOf(global)) {
    // One that replaces a native is that native until its declaration has run.
    if (global.value.isUndefined())
      flow_.learn(value, Fact::ofClosure(routine));
    else
      likelyRoutines_[value.ir] = routine;
  }
  if (!speculates() && program_.isDeclaredClass(global)) likelyClasses_.insert(value.ir);
  result(value);
}

void Translator::setGlobal() {
  const Global& global = step().name->global;
  Ir address = b_.linkage.global(b_, global);
  if (step().op == Op::SetGlobal && !isDefined(global))
    requireDefined(global, b_.load(address, offsetof(Global, value)));
  b_.store(address, offsetof(Global, value), flow_.boxed(operand(0)));
  flow_.sideEffect();
  if (!isDefined(global)) flow_.remember(definitionOf(global), Val::boolean(b_.getTrue()));
  flow_.remember(valueOf(global), operand(0));
  loops_.noteGlobal(global, /*written=*/true);
}

void Translator::makeClosure() {
  Routine* routine = step().routine;
  // Not a Lox value, and so never looked at as one; see loadWord.
  Vals words{Val::boxed(b_.toWord(b_.linkage.prototype(b_, *routine)))};
  const std::span<const Operand> captures = top_->body.operandsOf(step());
  for (std::size_t index = 0; index < captures.size(); ++index) {
    const bool isSelf = captures[index].isConstant() && captures[index].constant.isUndefined();
    words.push_back(isSelf ? Val{Val::Form::Virtual, nullptr, flow_.nextObject()} : operand(index));
  }
  result(
      create(Fact::ofClosure(routine), sizeof(Closure) + captures.size() * sizeof(Value), words));
}

Val Translator::create(Fact fact, std::size_t bytes, llvm::ArrayRef<Val> words) {
  return flow_.create({.fact = fact,
                       .bytes = static_cast<std::uint32_t>(bytes),
                       .words = {words.begin(), words.end()},
                       .origin = point(),
                       .site = &site(),
                       .siteAddress = siteAddress()});
}

// The word must be a Lox value or a cell. Without a family it never changes.
Val Translator::loadWord(Val object, std::int64_t offset, const void* family) {
  if (const VirtualObject* unborn = flow_.virtualOf(object)) return unborn->words[wordAt(offset)];
  const auto known = flow_.constantOf(object);
  if (family == nullptr && known && (is<Closure>(*known) || is<BoundMethod>(*known)))
    return flow_.constant(trailing<Value>(known->asObject())[wordAt(offset)]);

  const Location location{flow_.boxed(object), family, offset};
  if (const Val* value = flow_.state.recall(location)) return *value;
  const Val value = Val::boxed(b_.load(location.base, offset));
  flow_.remember(location, value);
  return value;
}

void Translator::storeWord(Val object, std::int64_t offset, const void* family, Val value) {
  if (VirtualObject* unborn = flow_.virtualOf(object);
      unborn != nullptr && !flow_.reaches(value, object.object)) {
    unborn->words.resize(std::max(unborn->words.size(), wordAt(offset) + 1));
    unborn->words[wordAt(offset)] = flow_.current(value);
    return;
  }
  Ir base = flow_.boxed(object);
  b_.store(base, offset, flow_.boxed(value));
  barrier(base, value);
  flow_.sideEffect();
  flow_.forget(family);
  flow_.remember({base, family, offset}, value);
}

void Translator::barrier(Ir object, Val stored) {
  if (flow_.factOf(stored).mayBeObject()) b_.barrier(object, flow_.boxed(stored), siteAddress());
}

} // namespace lox::jit
