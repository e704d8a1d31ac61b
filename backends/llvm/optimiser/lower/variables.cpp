// Globals, cells and closures.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"

namespace lox::jit::lower {
namespace {

Location valueOf(const Global& global) { return {Alias::of(global)}; }

// Known, and never forgotten, once the global has been seen to be defined.
Location definitionOf(Context& c, const Global& global) {
  return {alias::kFixed, nullptr, c.b.word(global.name->id)};
}

Address cellOf(Context& c, const Global& global) {
  return {c.b.linkage.global(c.b, global), offsetof(Global, value), Alias::of(global)};
}

// Null unless it has been inferred that the global is defined by now.
const Possible* inferredValueOf(Context& c, const Global& global) {
  const Activation& top = *c.at.top;
  if (top.inferred == nullptr) return nullptr;
  return c.request.inference->definedValue(global, top.routine, top.at);
}

bool isDefined(Context& c, const Global& global) {
  return !global.value.isUndefined() || inferredValueOf(c, global) != nullptr ||
         c.flow.state.recall(definitionOf(c, global)) != nullptr;
}

void noteDefined(Context& c, const Global& global) {
  c.flow.remember(definitionOf(c, global), Val::boolean(c.b.getTrue()));
}

void requireDefined(Context& c, const Global& global, Ir value) {
  c.guards.expect(c.b.CreateICmpNE(value, c.b.word(Value::kUndefined)), kAlmostAlways);
  noteDefined(c, global);
}

Val loadGlobal(Context& c, const Global& global) {
  if (const Val* known = c.flow.state.recall(valueOf(global))) return *known;
  if (const Possible* possible = inferredValueOf(c, global)) {
    const Val value = c.flow.define(c.b.load(cellOf(c, global), nullptr), factOf(c, *possible));
    c.flow.remember(valueOf(global), assume(c, value, *possible));
    return value;
  }
  // What is undefined must not be looked at, so such a load stays above its test.
  const Val value =
      Val::boxed(c.b.load(cellOf(c, global), global.value.isUndefined() ? c.b.here() : nullptr));
  if (!isDefined(c, global)) requireDefined(c, global, value.ir);
  c.flow.remember(valueOf(global), value);
  return value;
}

} // namespace

void preloadGlobal(Context& c, const Global& global) {
  if (isDefined(c, global)) loadGlobal(c, global);
}

void getGlobal(Context& c) {
  const Global& global = c.at.step().name->global;
  const bool isLive = c.b.linkage.isLive();
  if (c.program.isSettled(global)) {
    if (isLive) return c.at.result(c.flow.constant(global.value));
    // Before a program runs, only the natives are.
    Fact fact = Fact::ofKind(Kind::Native);
    fact.native = as<Native>(global.value)->info;
    return c.at.result(c.flow.define(c.b.load(cellOf(c, global), nullptr), fact));
  }
  const Val value = loadGlobal(c, global);
  // One that replaces a native is that native until its declaration has run.
  if (Routine* routine = isLive ? nullptr : c.program.onlyFunctionOf(global);
      routine != nullptr && global.value.isUndefined() && c.flow.factOf(value).routine == nullptr)
    c.flow.learn(value, Fact::ofClosure(routine), c.b.here());
  c.at.result(value);
}

void setGlobal(Context& c) {
  const Global& global = c.at.step().name->global;
  const Address cell = cellOf(c, global);
  if (c.at.step().op == Op::SetGlobal && !isDefined(c, global))
    requireDefined(c, global, c.b.load(cell, c.b.here()));
  c.b.store(cell, c.flow.boxed(c.at.operand(0)));
  if (!isDefined(c, global)) noteDefined(c, global);
  c.flow.remember(valueOf(global), c.at.operand(0));
  c.loops.noteWrite(global);
}

void getCell(Context& c) {
  c.at.result(loadWord(c, c.at.operand(0), layout::kCellValue, alias::kCells, factOfResult(c)));
}

void setCell(Context& c) {
  storeWord(c, c.at.operand(0), layout::kCellValue, alias::kCells, c.at.operand(1));
}

void makeClosure(Context& c) {
  Routine* routine = c.at.step().routine;
  // Not a Lox value, and so never looked at as one.
  Vals words{Val::boxed(c.b.toWord(c.b.linkage.prototype(c.b, *routine)))};
  const std::span<const Operand> captures = c.at.top->body.operandsOf(c.at.step());
  for (std::size_t index = 0; index < captures.size(); ++index)
    words.push_back(captures[index].isSelf() ? Val{Val::Form::Virtual, nullptr, c.flow.nextObject()}
                                             : c.at.operand(index));
  c.at.result(create(c, Fact::ofClosure(routine), sizeof(Closure) + captures.size() * sizeof(Value),
                     words));
}

void capture(Context& c) {
  const Val closure = c.at.operand(0);
  // The outermost call's closure is its own, wherever it came from.
  if (c.at.top->parent == nullptr && !c.flow.factOf(closure).is(types::kClosure))
    c.flow.learn(closure, Fact::ofClosure(&c.at.top->routine), nullptr);
  const std::int64_t offset = layout::kCaptures + c.at.step().index * std::int64_t{sizeof(Value)};
  c.at.result(loadWord(c, closure, offset, alias::kFixed, factOfResult(c)));
}

} // namespace lox::jit::lower
