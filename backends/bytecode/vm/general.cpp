#include "backends/bytecode/vm/general.h"

#include "backends/bytecode/disassembler.h"
#include "backends/bytecode/verify/stages.h"
#include "backends/bytecode/vm/handlers.h"
#include "backends/bytecode/vm/operators.h"
#include "backends/bytecode/vm/sequences.h"
#include "backends/bytecode/vm/storage.h"
#include "runtime/exceptions.h"
#include "runtime/list.h"
#include "runtime/printing.h"

namespace lox::bytecode {
namespace {

// Prints the stack up to `depth` slots of this frame, then the bytecode that is about to run.
void trace(Interpreter& vm, std::size_t depth) {
  const Registers& r = vm.registers;
  const Chunk& chunk = *functionOf(r.frame->closure).chunk;
  Value* const bottom = vm.stack.firstSlot() + (chunk.isExpression ? 1 : 0);
  std::string text(10, ' ');
  for (const Value value : std::span(bottom, r.slots + depth))
    text.append("[ ").append(toString(vm.runtime, value)).append(" ]");
  text += '\n';
  text += disassemble(chunk, chunk.decode(r.ip->origin), vm.runtime.options.clox);
  vm.runtime.streams.write(text);
}

} // namespace

LOXC_INLINE Value SlowPath::read(Role role) {
  switch (instruction_.form.modes[role]) {
  case Mode::Slot: return valueOf<Mode::Slot>(r_, role);
  case Mode::Global: return valueOf<Mode::Global>(r_, role);
  case Mode::Constant: return valueOf<Mode::Constant>(r_, role);
  case Mode::Number: return valueOf<Mode::Number>(r_, role);
  case Mode::Top: return valueOf<Mode::Top>(r_, role);
  case Mode::Under: return valueOf<Mode::Under>(r_, role);
  case Mode::Capture: return valueOf<Mode::Capture>(r_, role);
  case Mode::Cell: return valueOf<Mode::Cell>(r_, role);
  case Mode::CapturedCell: return valueOf<Mode::CapturedCell>(r_, role);
  case Mode::Field:
  case Mode::PolyField: return readProperty(role);
  case Mode::None:
  case Mode::Return:
  case Mode::IfTrue:
  case Mode::IfFalse: break;
  }
  return Value::nil();
}

LOXC_INLINE const Property& SlowPath::findProperty(Role role, Value receiver) {
  PropertySite& site = siteOf(r_, role);
  vm_.activeSite = &site;
  const Property& property = site.cache.find(runtime_, receiver);
  const Form& form = instruction_.form;
  if (form.modes[role] == Mode::PolyField) return property;
  if (accepts(form.op, role, Mode::PolyField) && (site.cache.size > 1 || !property.isInline()))
    makePolymorphic(role);
  else if (property.isInline())
    cacheShape(instruction_, role, property);
  if (site.cache.size > 1) site.cache.share(runtime_); // Which is where `recache` looks.
  return property;
}

Value SlowPath::readProperty(Role role) {
  const Value receiver = slotOf(r_, role);
  if (hasCachedShape(r_, role, receiver)) return cachedField(r_, role, receiver);
  const Property& property = findProperty(role, receiver);
  const Value value = property.isField() ? readField(as<Instance>(receiver), property)
                                         : getProperty(runtime_, receiver, siteOf(r_, role).cache);
  vm_.activeSite = nullptr;
  return value;
}

void SlowPath::writeProperty(Value value) {
  const Value receiver = slotOf(r_, C);
  findProperty(C, receiver);
  setProperty(runtime_, receiver, siteOf(r_, C).cache, value);
  vm_.activeSite = nullptr;
}

void SlowPath::makePolymorphic(Role role) {
  siteOf(r_, role).cache.share(runtime_);
  instruction_.operands[role].place.shape = 0;
  Form form = instruction_.form;
  form.modes[role] = Mode::PolyField;
  changeForm(form);
}

void SlowPath::changeForm(Form form) {
  instruction_.form = form;
  chooseHandlersAround(instruction_);
  if (runtime_.options.verify) verifyChange(instruction_, functionOf(r_.frame->closure), vm_.store);
}

LOXC_INLINE Progress SlowPath::write(Value value) {
  const Form form = instruction_.form;
  switch (form.modes[C]) {
  case Mode::Return: return returnToCaller(r_, value);
  case Mode::Slot: slotOf(r_, C) = value; break;
  case Mode::Global: instruction_.operands[C].global->value = value; break;
  case Mode::Field:
  case Mode::PolyField: writeProperty(value); break;
  case Mode::Cell:
  case Mode::CapturedCell: {
    Cell* cell = as<Cell>(form.modes[C] == Mode::Cell ? slotOf(r_, C) : captureOf(r_, C));
    cell->value = value;
    runtime_.heap.written(cell, value);
    break;
  }
  case Mode::Top: break;
  case Mode::None:
  case Mode::Constant:
  case Mode::Number:
  case Mode::Under:
  case Mode::Capture:
  case Mode::IfTrue:
  case Mode::IfFalse: __builtin_unreachable();
  }
  if (setsTop(form.op)) setTop(r_, form, value.asNumber());
  return Progress::Next;
}

template <Op O>
LOXC_INLINE Progress SlowPath::operate(Value a, Value b) {
  if constexpr (O == Op::Add) {
    if (!a.isNumber() || !b.isNumber()) return write(add(runtime_, a, b));
  } else if constexpr (isOrdering(O)) {
    return decide(r_, instruction_.form.modes[C], calculate<O>(orderOf(runtime_, a, b), 0));
  } else if constexpr (accepts(O, B, Mode::None)) {
    static_assert(givesNumber(O));
    if (!a.isNumber()) raiseAbout(runtime_, ErrorId::NotANumber, a);
  } else {
    static_assert(givesNumber(O), "Say here what it does with other operands.");
    if (!a.isNumber() || !b.isNumber()) raiseOperands(runtime_, ErrorId::NotNumbers, a, b);
  }
  if constexpr (!isOrdering(O)) return writeNumber(calculate<O>(a.asNumber(), b.asNumber()));
}

Progress SlowPath::hasNext(Value sequence) {
  const std::uint32_t at =
      seek(runtime_, sequence, countIn(stampOfLoop(r_)), countIn(positionOfLoop(r_)));
  positionOfLoop(r_) = Value::number(at);
  return decide(r_, instruction_.form.modes[C], at < extentOf(sequence));
}

Progress SlowPath::next(Value sequence) {
  const std::uint32_t at = countIn(positionOfLoop(r_));
  positionOfLoop(r_) = Value::number(at + 1);
  return write(elementAt(runtime_, sequence, at));
}

Progress SlowPath::writeNumber(double number) { return write(Value::number(number)); }

LOXC_INLINE Progress SlowPath::run() {
  const Op op = instruction_.form.op;
  const Value a = read(A);
  const Value b = read(B);
  const Mode result = instruction_.form.modes[C];
  const Operand extra = instruction_.extra;

  switch (op) {
#define X(id, ...)                                                                                 \
  case Op::id: return operate<Op::id>(a, b);
    LOXC_OPERATORS(X)
#undef X
  case Op::Equal:
  case Op::Same: return decide(r_, result, equal(runtime_, a, b));
  case Op::Truthy: return decide(r_, result, !a.isFalsey());
  case Op::Jump: return decide(r_, result, true);

  case Op::Move: return write(a);
  case Op::GetIndex: return write(getIndex(runtime_, a, b));
  case Op::SetIndex: setIndex(runtime_, a, b, read(C)); break;
  case Op::Stamp: return writeNumber(stampOf(runtime_, a));
  case Op::HasNext: return hasNext(a);
  case Op::Next: return next(a);
  case Op::MakeCell: return write(Value::object(makeCell(runtime_, a)));
  case Op::MakeClosure: fillClosure(r_, makeClosure(runtime_, extra.function)); break;
  case Op::MakeList: return write(Value::object(makeList(runtime_, {&slotOf(r_, C), extra.size})));

  case Op::Call:
  case Op::CallFunction:
  case Op::CallClosure:
  case Op::CallNative:
  case Op::CallLength:
  case Op::Construct: return call(a);
  case Op::Invoke:
  case Op::InvokeMethod:
  case Op::InvokeShared:
  case Op::InvokeAny:
  case Op::InvokeAppend:
  case Op::InvokeString:
  case Op::InvokeStatic:
  case Op::InvokeBuiltin: return invoke(a);
  case Op::InvokeSuper: return invokeSuper(as<Class>(a));

  case Op::MakeClass: return write(Value::object(makeClass(runtime_, *extra.name)));
  case Op::Inherit: inherit(runtime_, as<Class>(b), a); break;
  case Op::AddMethod: addMethod(runtime_, as<Class>(a), *extra.name, as<Closure>(b)); break;
  case Op::BindSuper: {
    const Method& method = superMethod(runtime_, as<Class>(b), *extra.name);
    return write(bindMethod(runtime_, a, closureOf(as<Class>(b), method)));
  }

  case Op::Print: print(runtime_, a); break;
  case Op::Throw:
    if (!vm_.endTryBlock(a)) raiseUncaught(runtime_, a);
    return Progress::Jumped;
  case Op::RequireGlobal:
    if (extra.global->value.isUndefined()) raiseUndefinedVariable(runtime_, *extra.global);
    break;
  case Op::ReserveFrame:
    if (!vm_.stack.reserve(r_, extra.size)) raise(runtime_, ErrorId::StackOverflow);
    break;
  case Op::Poll:
    if (runtime_.interruptRequested->load(std::memory_order_relaxed)) stopInterrupted(runtime_);
    break;
  case Op::Point: vm_.observer->reached(extra.size); break;
  case Op::Trace: trace(vm_, extra.size); break;
  }
  return Progress::Next;
}

namespace {

// Returns whether it has changed the shape that is cached.
LOXC_INLINE bool recache(const Registers& r, Role role) {
  if (r.ip->form.modes[role] != Mode::Field) return false;
  const Value receiver = slotOf(r, role);
  const SharedCache::Entry* entry = sharedEntry(r, role, receiver);
  if (entry == nullptr || hasCachedShape(r, role, receiver) || !entry->property.isInline())
    return false;
  cacheShape(*r.ip, role, entry->property);
  return true;
}

// Apart from the handler, whose last call could not be a jump if it had a frame to keep.
[[gnu::noinline]] void runSlowPath(Interpreter& vm) {
  if (SlowPath(vm).run() == Progress::Next) ++vm.registers.ip;
}

} // namespace

void recacheHandler(Instruction* ip, Value* slots, Frame* frame, Interpreter* vm, double top,
                    double under) {
  const Registers r{ip, slots, frame, vm, top, under};
  const bool a = recache(r, A);
  const bool b = recache(r, B);
  if (recache(r, C) || a || b) return dispatch(r);
  callHandler(generalHandler, r);
}

void generalHandler(Instruction* ip, Value* slots, Frame* frame, Interpreter* vm, double top,
                    double under) {
  suspend(ip, slots, frame, vm, top, under);
  runSlowPath(*vm);
  dispatch(vm->registers);
}

} // namespace lox::bytecode
