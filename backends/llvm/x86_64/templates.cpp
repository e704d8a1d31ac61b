#include "backends/llvm/x86_64/templates.h"

#include "backends/llvm/support/executor.h"
#include "backends/llvm/support/layout.h"

namespace lox::jit {

using enum Reg;

Templates::Templates(const Routine& routine, BaselineHooks hooks,
                     const BaselineConstants& constants)
    : routine_(routine), body_(*routine.body), hooks_(hooks), constants_(constants) {
  // Below the slots is room for the site of a call, then its values or its stack arguments.
  frameBytes_ = roundUp((body_.slotCount() + 1 + body_.widestCall()) * sizeof(Value), 16);
}

std::span<const std::uint8_t> Templates::write() {
  steps_.resize(body_.steps.size() + 1);
  for (Label& label : steps_) label = a_.label();
  prologue();
  for (at_ = 0; at_ < body_.steps.size(); ++at_) {
    beginStep();
    step();
  }
  a_.bind(steps_.back());
  cached_ = kNoSlot;
  for (; !asides_.empty(); asides_.pop_front()) {
    at_ = asides_.front().step;
    a_.bind(asides_.front().label);
    asides_.front().write();
    a_.jump(steps_[at_ + 1]);
  }
  return a_.finish();
}

std::vector<std::uint32_t> Templates::stepOffsets() const {
  std::vector<std::uint32_t> offsets;
  offsets.reserve(steps_.size());
  for (const Label label : steps_) offsets.push_back(a_.offsetOf(label));
  return offsets;
}

void Templates::prologue() {
  a_.enterFrame();
  a_.loadAddress(rax, {rbp, -static_cast<std::int64_t>(frameBytes_)});
  a_.alu(Alu::Cmp, rax, RegOrMem(routine_.prototype->executor->stackLimit));
  a_.jump(Condition::Below, aside([this] {
            a_.set(rdi, routine_.prototype);
            a_.callFunction(codeOf(Entry::StackOverflow));
          }));
  a_.load(rsp, rax);

  for (std::size_t at = 0; at < body_.parameters.size(); ++at) {
    const Slot parameter = body_.parameters[at];
    if (at < kParameterRegisters.size()) {
      if (parameter != kNoSlot) a_.store(slot(parameter), kParameterRegisters[at]);
      continue;
    }
    const RegOrMem passed(rbp, offsetOfStackArgument(at - kParameterRegisters.size()));
    a_.load(rax, passed);
    a_.storeConstant(passed, 0, r10);
    if (parameter != kNoSlot) a_.store(slot(parameter), rax);
  }

  a_.alu(Alu::Sub, RegOrMem(&body_.entry->countdown), 1, Width::Word);
  a_.jump(Condition::Sign, aside([this] {
            a_.set(rdi, body_.entry);
            a_.callFunction(reinterpret_cast<const void*>(hooks_.hot));
            a_.jump(steps_[0]);
          }));
}

// In a chain of arithmetic, reading a result back from the frame would take longer than the
// operation. So the last one stays in xmm2 too, and any other way into the next step reloads it.
void Templates::beginStep() {
  cached_ = std::exchange(justCached_, kNoSlot);
  const bool takesNumbers = isOf(Family::Arithmetic, current().op) || givesTruth(current().op);
  if (!takesNumbers || std::ranges::find(operands(), cached_, &Operand::slot) == operands().end())
    cached_ = kNoSlot;
  if (cached_ == kNoSlot) return a_.bind(steps_[at_]);
  const Label loaded = a_.label();
  a_.bind(loaded);
  asides_.push_back({steps_[at_], at_, [this, loaded, from = cached_] {
                       unbox(Xmm::xmm2, {from});
                       a_.jump(loaded);
                     }});
}

void Templates::step() {
  const Step& step = current();
  switch (step.op) {
  case Op::Move:
    if (step.result != kNoSlot) copy(slot(step.result), operands()[0]);
    return;
  case Op::Jump: return jumpUnlessNext(steps_[step.target]);
  case Op::Return: load(rax, operands()[0]); return a_.leaveAndReturn();
  case Op::Loop:
  case Op::Piece: return regionStart();
  case Op::Poll:
    a_.alu(Alu::Cmp, RegOrMem(routine_.prototype->executor->runtime.interruptRequested), 0,
           Width::Byte);
    return a_.jump(Condition::NotEqual, aside([this] { callEntry(Entry::Interrupt); }));

  case Op::Truthy: return truth(/*negated=*/false);
  case Op::Not: return truth(/*negated=*/true);
  case Op::Equal: return equality(/*negated=*/false);
  case Op::NotEqual: return equality(/*negated=*/true);
  case Op::Less: return order({.swapped = true});
  case Op::LessEqual: return order({.swapped = true, .orEqual = true});
  case Op::Greater: return order({});
  case Op::GreaterEqual: return order({.orEqual = true});
  case Op::NotGreater: return order({.negated = true});
  case Op::NotLess: return order({.swapped = true, .negated = true});

  case Op::Negate: return negate();
  case Op::Add: return arithmetic(Sse::Add);
  case Op::Subtract: return arithmetic(Sse::Subtract);
  case Op::Multiply: return arithmetic(Sse::Multiply);
  case Op::Divide: return arithmetic(Sse::Divide);
  case Op::Remainder: return remainder();
  case Op::GetIndex:
  case Op::SetIndex:
  case Op::Element: return index();
  case Op::Stamp:
  case Op::Seek:
  case Op::Extent: return sequence();
  case Op::List: return list();
  case Op::Print: return callGeneric(Entry::Print);

  case Op::DefineGlobal:
  case Op::GetGlobal:
  case Op::SetGlobal: return global();
  case Op::Cell: return callGeneric(Entry::Cell);
  case Op::GetCell:
  case Op::Capture:
    load(rax, operands()[0]);
    a_.load(rax, {rax, step.op == Op::GetCell
                           ? layout::kCellValue
                           : layout::kCaptures + step.index * std::int64_t{sizeof(Value)}});
    return result();
  case Op::SetCell:
    load(rax, operands()[0]);
    load(rdx, operands()[1]);
    a_.store({rax, layout::kCellValue}, rdx);
    return barrier(rax, rdx);
  case Op::Closure: return closure();

  case Op::Class: return callGeneric(Entry::Class);
  case Op::Inherit: return callGeneric(Entry::Inherit);
  case Op::Method: return callGeneric(Entry::Method);
  case Op::GetSuper: return callGeneric(Entry::GetSuper);
  case Op::GetProperty:
  case Op::SetProperty: return property();
  case Op::Call:
  case Op::Invoke: return call();
  case Op::InvokeSuper: return invokeSuper();
  case Op::Try: return tryBlock();
  case Op::Throw: return callGeneric(Entry::Throw);
  }
}

// The countdown also ends whenever there is optimised code to enter, so one test serves both.
void Templates::regionStart() {
  auto& site = current().siteAs<HeatSite>();
  a_.alu(Alu::Sub, RegOrMem(&site.countdown), 1, Width::Word);
  a_.jump(Condition::Sign, aside([this, &site] {
            const Label enter = a_.label();
            const Label returned = a_.label();
            const auto enterIfReady = [&] {
              a_.load(rax, RegOrMem(&site.code));
              a_.test(rax, rax);
              a_.jump(Condition::NotEqual, enter);
            };
            enterIfReady();
            a_.set(rdi, &site);
            a_.callFunction(reinterpret_cast<const void*>(hooks_.hot));
            enterIfReady();
            a_.jump(steps_[at_ + 1]);
            a_.bind(enter);
            a_.storeConstant({rsp, 0}, 0, r10); // The same call goes on, so it has no caller.
            a_.load(rdi, rbp);
            a_.call(rax);
            mapFrame();
            a_.test(rdx, rdx);
            a_.jump(Condition::Equal, returned);
            a_.jump(rdx);
            a_.bind(returned);
            a_.leaveAndReturn();
          }));
}

void Templates::global() {
  const Step& step = current();
  Global& global = step.name->global;
  const RegOrMem cell(&global.value);
  if (step.op != Op::DefineGlobal && global.value.isUndefined()) { // Once defined, always defined.
    a_.alu(Alu::Cmp, cell, Value::kUndefined, Width::Word);
    a_.jump(Condition::Equal, aside([this, &global] {
              a_.set(rsi, &global);
              callEntry(Entry::UndefinedVariable);
            }));
  }
  if (step.op != Op::GetGlobal) return copy(cell, operands()[0]);
  if (step.result != kNoSlot) a_.load(rax, cell);
  result();
}

void Templates::closure() {
  a_.set(rsi, current().routine->prototype);
  callEntry(Entry::Closure);
  std::int64_t offset = layout::kCaptures;
  for (const Operand& capture : operands()) {
    if (capture.isSelf())
      a_.store({rax, offset}, rax);
    else
      copy({rax, offset}, capture);
    offset += sizeof(Value);
  }
  result();
}

void Templates::list() {
  a_.set(rsi, operands().size());
  callEntry(Entry::List);
  a_.load(rcx, {rax, layout::kListItems});
  const auto markMixed = [&] {
    a_.storeByte({rax, layout::kContents}, static_cast<std::uint8_t>(Contents::Mixed));
  };
  const bool isMixed = std::ranges::any_of(operands(), [](const Operand& item) {
    return item.isConstant() && !item.constant.isNumber();
  });
  if (isMixed) markMixed();
  std::int64_t offset = 0;
  for (const Operand& item : operands()) {
    copy({rcx, std::exchange(offset, offset + sizeof(Value))}, item);
    if (isMixed || item.isConstant()) continue;
    const Label isNumber = a_.label();
    a_.alu(Alu::Cmp, r10, RegOrMem(&constants_.numberOffset));
    a_.jump(Condition::AboveEqual, isNumber);
    markMixed();
    a_.bind(isNumber);
  }
  result();
}

void Templates::load(Reg to, const Operand& operand) {
  if (operand.isConstant()) return a_.set(to, operand.constant.bits());
  a_.load(to, slot(operand.slot));
}

void Templates::copy(RegOrMem to, const Operand& operand) {
  if (operand.isConstant()) return a_.storeConstant(to, operand.constant.bits(), r10);
  a_.load(r10, slot(operand.slot));
  a_.store(to, r10);
}

void Templates::result(Reg from) {
  if (current().result != kNoSlot) a_.store(slot(current().result), from);
}

void Templates::loadObject(Reg to, const Operand& operand, Label otherwise) {
  load(to, operand);
  a_.test(to, RegOrMem(&constants_.notObjectMask));
  a_.jump(Condition::NotEqual, otherwise);
}

void Templates::checkKind(Reg object, Kind kind, Label otherwise) {
  a_.alu(Alu::Cmp, {object, layout::kShape}, static_cast<std::int32_t>(shapeOf(kind)), Width::Half);
  a_.jump(Condition::NotEqual, otherwise);
}

void Templates::note(Feedback seen) {
  a_.alu(Alu::Or, RegOrMem(&current().site->seen), static_cast<std::int32_t>(seen), Width::Half);
}

void Templates::mapFrame(std::size_t values, bool finishes) {
  const auto isLive = [&](Slot slot) {
    if (slot >= body_.slotCount()) return false;
    return finishes ? slot != current().result && body_.isLive(slot, at_ + 1)
                    : body_.isLive(slot, at_);
  };
  const std::size_t words = frameBytes_ / sizeof(Value) - 1 - values;
  FrameMap map;
  for (Slot word = 0; word < std::min(words, FrameMap::kWords); ++word)
    map.deadWords[word] = !isLive(word);
  a_.frameMap(map);
}

void Templates::callEntry(Entry entry, std::size_t values) {
  a_.set(rdi, current().site);
  a_.callFunction(codeOf(entry));
  mapFrame(values);
}

void Templates::callGeneric(Entry entry) {
  std::size_t next = 1;
  for (const Operand& operand : operands()) load(kParameterRegisters[next++], operand);
  callEntry(entry);
  result();
}

// Passes the operands as an array, with how many of them are arguments.
void Templates::callWithValues(Entry entry) {
  std::int64_t offset = 0;
  for (const Operand& operand : operands()) copy({rsp, offset += sizeof(Value)}, operand);
  a_.loadAddress(rsi, {rsp, sizeof(Value)});
  a_.set(rdx, operands().size() - 1);
  callEntry(entry, operands().size());
}

void Templates::jumpUnlessNext(Label target) {
  if (target != steps_[at_ + 1]) a_.jump(target);
}

Label Templates::aside(std::function<void()> write) {
  return asides_.emplace_back(Aside{a_.label(), at_, std::move(write)}).label;
}

} // namespace lox::jit
