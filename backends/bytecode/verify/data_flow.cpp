#include "backends/bytecode/verify/data_flow.h"

#include "backends/bytecode/verify/fault.h"

#include <bit>
#include <map>
#include <set>
#include <vector>

namespace lox::bytecode {
namespace {

// What a slot or a register is known to hold.
enum class Content : std::uint8_t {
  Nothing, // Or different things on different paths.
  Value,
  Cell,
  Unrooted, // Of a register: perhaps an object, and in no slot.
};

// What is known between two instructions.
struct Knowledge {
  std::vector<Content> slots; // Any further ones hold nothing.
  Content top = Content::Nothing;
  Content under = Content::Nothing;

  [[nodiscard]] Content slot(std::size_t index) const {
    return index < slots.size() ? slots[index] : Content::Nothing;
  }

  void set(std::size_t index, Content content) {
    if (index >= slots.size()) slots.resize(index + 1);
    slots[index] = content;
  }

  void forgetFrom(std::size_t index) { slots.resize(std::min(index, slots.size())); }

  // Keeps only what `other` knows too. Returns whether that is less.
  bool meet(const Knowledge& other) {
    bool changed = false;
    const auto narrow = [&](Content& mine, Content theirs) {
      if (mine == theirs || mine == Content::Nothing) return;
      mine = Content::Nothing;
      changed = true;
    };
    for (std::size_t at = 0; at < slots.size(); ++at) narrow(slots[at], other.slot(at));
    narrow(top, other.top);
    narrow(under, other.under);
    return changed;
  }
};

// Follows each path from a target of jumps to the next, until nothing more is learnt about any.
class DataFlowValidator {
public:
  explicit DataFlowValidator(const VmFunction& function)
      : code_(function.code), isTarget_(code_.size()) {
    for (const Instruction& instruction : code_)
      if (instruction.form.jumps()) isTarget_[targetOf(instruction)] = true;
    known_.slots.assign(function.arity + 1, Content::Value);
  }

  void run() {
    reach(0);
    while (!waiting_.empty()) {
      address_ = waiting_.extract(waiting_.begin()).value();
      known_ = atTargets_.at(address_);
      followPath();
    }
  }

private:
  void require(bool holds, std::string_view reason) const {
    if (!holds) throw Fault{address_, reason};
  }

  [[nodiscard]] std::size_t targetOf(const Instruction& jump) const {
    return static_cast<std::size_t>(jump.operands[C].target - code_.data());
  }

  void reach(std::size_t target) {
    const auto [entry, isFirst] = atTargets_.try_emplace(target, known_);
    if (isFirst || entry->second.meet(known_)) waiting_.insert(target);
  }

  void followPath() {
    do {
      const Instruction& instruction = code_[address_];
      checkReads(instruction);
      noteWrites(instruction);
      if (instruction.form.jumps()) reach(targetOf(instruction));
      if (instruction.form.endsPath()) return;
    } while (!isTarget_[++address_]);
    reach(address_);
  }

  void checkReads(const Instruction& instruction) {
    const Op op = instruction.form.op;
    checkRead(instruction, A);
    checkRead(instruction, B);
    // A store to a field or a cell reads the slot that has the object.
    const Mode result = instruction.form.modes[C];
    if (op == Op::SetIndex || (result != Mode::Slot && result != Mode::Top))
      checkRead(instruction, C);

    if (isCall(op)) {
      const std::size_t first = instruction.indexAt(C) + (op == Op::InvokeSuper ? 0 : 1);
      requireValues(first, instruction.indexAt(C) + 1 + instruction.count);
    } else if (op == Op::HasNext || op == Op::Next) {
      requireValues(instruction.indexAt(A), instruction.indexAt(A) + kPositionAfterSequence + 1);
    } else if (op == Op::MakeList) {
      requireValues(instruction.indexAt(C), instruction.indexAt(C) + instruction.extra.size);
    } else if (op == Op::MakeClosure) {
      checkCaptures(*instruction.extra.function, instruction.indexAt(C));
    }
  }

  void checkRead(const Instruction& instruction, Role role) const {
    switch (instruction.form.modes[role]) {
    case Mode::Slot:
    case Mode::Field:
    case Mode::PolyField: return requireSlot(instruction.indexAt(role), Content::Value);
    case Mode::Cell: return requireSlot(instruction.indexAt(role), Content::Cell);
    case Mode::Top: return require(known_.top != Content::Nothing, "nothing in top");
    case Mode::Under: return require(known_.under != Content::Nothing, "nothing in under");
    case Mode::None:
    case Mode::Global:
    case Mode::Constant:
    case Mode::Number:
    case Mode::Capture:
    case Mode::CapturedCell:
    case Mode::Return:
    case Mode::IfTrue:
    case Mode::IfFalse: return;
    }
  }

  // The closure is in `ownSlot` before its captures are read.
  void checkCaptures(const VmFunction& nested, std::size_t ownSlot) {
    known_.forgetFrom(ownSlot);
    known_.set(ownSlot, Content::Value);
    for (std::size_t at = 0; at < nested.captures.size(); ++at)
      if (const auto [isLocal, index] = nested.captures[at]; isLocal != 0)
        requireSlot(index, nested.capturesCell[at] ? Content::Cell : Content::Value);
  }

  void requireValues(std::size_t first, std::size_t end) const {
    for (std::size_t at = first; at < end; ++at) requireSlot(at, Content::Value);
  }

  void requireSlot(std::size_t index, Content wanted) const {
    require(known_.slot(index) != Content::Nothing, "nothing in the slot");
    require(known_.slot(index) == wanted, "a cell and a value are confused");
  }

  void noteWrites(const Instruction& instruction) {
    const Form form = instruction.form;
    if (known_.top == Content::Unrooted) known_.top = Content::Nothing;
    if (setsTop(form.op)) {
      if (form.pushesTop()) known_.under = known_.top;
      const bool unrooted = form.modes[C] == Mode::Top && !givesNumber(form.op);
      known_.top = unrooted ? Content::Unrooted : Content::Value;
    }
    if (isCall(form.op) || form.op == Op::MakeList) known_.forgetFrom(instruction.indexAt(C));
    if (isCall(form.op)) {
      for (std::uint32_t bits = instruction.unwrittenSlots(); bits != 0; bits &= bits - 1)
        known_.set(instruction.indexAt(C) - 1 - std::countr_zero(bits), Content::Nothing);
      known_.top = Content::Value;
      known_.under = Content::Nothing;
    }
    if (form.modes[C] == Mode::Slot && form.op != Op::SetIndex)
      known_.set(instruction.indexAt(C), form.op == Op::MakeCell ? Content::Cell : Content::Value);
  }

  const std::span<const Instruction> code_;
  std::vector<bool> isTarget_;
  std::map<std::size_t, Knowledge> atTargets_; // Those that have been reached.
  std::set<std::size_t> waiting_;
  std::size_t address_ = 0;
  Knowledge known_; // Before the instruction at `address_`.
};

} // namespace

std::optional<std::string> validateDataFlow(const VmFunction& function) {
  return firstFault([&] { DataFlowValidator(function).run(); });
}

} // namespace lox::bytecode
