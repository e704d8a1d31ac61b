// Each operation as a call of the runtime. It is right whatever the operands are, except that the
// arithmetic and the variables come here only to raise their error.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"

namespace lox::jit::lower {
namespace {

llvm::SmallVector<Ir> boxedOperands(Context& c) {
  llvm::SmallVector<Ir> values;
  for (const Val value : c.at.operandsFrom(0)) values.push_back(c.flow.boxed(value));
  return values;
}

// What the operation declares of its result is known.
void perform(Context& c, Entry entry) {
  Ir value = callWithOperands(c, entry);
  const Types result = operationOf(c.at.step().op)->result;
  if (!result.isEmpty()) c.at.result(c.flow.define(value, Fact::ofTypes(result)));
}

// It is a stamp, a position or an extent.
void performCount(Context& c, Entry entry) {
  Ir count = c.b.truncate(c.b.unbox(callWithOperands(c, entry)));
  c.at.result(c.flow.whole(count, ranges::kNarrow));
}

void raiseUndefined(Context& c) {
  c.b.callEntry(Entry::UndefinedVariable,
                {c.at.siteAddress(), c.b.linkage.global(c.b, c.at.step().name->global)});
  raised(c);
}

void invokeSuper(Context& c) {
  const llvm::SmallVector<Ir> values = boxedOperands(c);
  Ir closure = c.b.callEntry(Entry::SuperMethod,
                             {c.at.siteAddress(), values[0], c.b.word(values.size() - 2)});
  callUnknown(c, closure, functionOf(c, closure), c.at.operand(1), c.at.operandsFrom(2));
}

// Gives a CallTarget.
Ir prepareCall(Context& c) {
  const Entry entry = c.at.step().op == Op::Call ? Entry::Call : Entry::Invoke;
  const llvm::SmallVector<Ir> values = boxedOperands(c);
  return c.b.callWithValues(entry, c.at.siteAddress(), values, c.b.word(values.size() - 1));
}

void callThrough(Context& c) {
  Builder& b = c.b;
  Ir target = prepareCall(c);
  Ir closure = b.CreateExtractValue(target, 0);
  const Val value = Val::boxed(b.CreateExtractValue(target, 1));
  State finished = c.flow.fork(b.CreateIsNotNull(closure), {});
  callUnknown(c, closure, functionOf(c, closure), value, c.at.operandsFrom(1));
  c.at.finishPath();
  c.flow.enter(std::move(finished));
  c.at.result(value);
}

} // namespace

void slowPath(Context& c) {
  switch (c.at.step().op) {
  case Op::Add: return concatenate(c); // The fast path has taken every pair of numbers.
  case Op::Negate: return raiseThrough(c, Entry::CheckNumber);
  case Op::Less:
  case Op::LessEqual:
  case Op::Greater:
  case Op::GreaterEqual:
  case Op::NotGreater:
  case Op::NotLess:
  case Op::Subtract:
  case Op::Multiply:
  case Op::Divide:
  case Op::Remainder: return raiseThrough(c, Entry::CheckNumbers);
  case Op::GetGlobal:
  case Op::SetGlobal: return raiseUndefined(c);

  case Op::Print: return perform(c, Entry::Print);
  case Op::GetIndex: return perform(c, Entry::GetIndex);
  case Op::SetIndex: return perform(c, Entry::SetIndex);
  case Op::Stamp: return performCount(c, Entry::Stamp);
  case Op::Seek: return performCount(c, Entry::Seek);
  case Op::Extent: return performCount(c, Entry::Extent);
  case Op::Element: return perform(c, Entry::Element);
  case Op::Class: return perform(c, Entry::Class);
  case Op::Inherit: return perform(c, Entry::Inherit);
  case Op::Method: return perform(c, Entry::Method);
  case Op::GetSuper: return perform(c, Entry::GetSuper);
  case Op::GetProperty: return perform(c, Entry::GetProperty);
  case Op::SetProperty: return perform(c, Entry::SetProperty);
  case Op::Call:
  case Op::Invoke: return callThrough(c);
  case Op::InvokeSuper: return invokeSuper(c);
  case Op::Try: return callTryBlock(c);
  case Op::Throw: return raiseThrough(c, Entry::Throw);

  // The fast paths of these take every case.
  case Op::Truthy:
  case Op::Not:
  case Op::Equal:
  case Op::NotEqual:
  case Op::List:
  case Op::DefineGlobal:
  case Op::Cell:
  case Op::GetCell:
  case Op::SetCell:
  case Op::Closure:
  case Op::Capture:
  case Op::Poll:
  case Op::Loop:
  case Op::Piece:
  case Op::Move:
  case Op::Jump:
  case Op::Return: std::abort();
  }
}

Ir callWithOperands(Context& c, Entry entry) {
  llvm::SmallVector<Ir> arguments = boxedOperands(c);
  arguments.insert(arguments.begin(), c.at.siteAddress());
  return c.b.callEntry(entry, arguments);
}

void raiseError(Context& c) {
  const Op op = c.at.step().op;
  const bool calledLox = c.b.callsLox;
  if (op == Op::Call || op == Op::Invoke)
    prepareCall(c);
  else if (op == Op::Add)
    callWithOperands(c, Entry::Join);
  else
    slowPath(c);
  c.b.callsLox = calledLox;
  if (c.flow.isReachable()) refute(c);
}

void raiseThrough(Context& c, Entry entry) {
  callWithOperands(c, entry);
  raised(c);
}

void raised(Context& c) {
  c.b.CreateUnreachable();
  c.flow.leave();
}

} // namespace lox::jit::lower
