#include "backends/llvm/x86_64/frame_map_pass.h"

#include "backends/llvm/x86_64/frame_map.h"

#include <llvm/CodeGen/LivePhysRegs.h>
#include <llvm/CodeGen/MachineFrameInfo.h>
#include <llvm/CodeGen/MachineFunctionPass.h>
#include <llvm/CodeGen/MachineInstrBuilder.h>
#include <llvm/CodeGen/TargetFrameLowering.h>
#include <llvm/CodeGen/TargetInstrInfo.h>
#include <llvm/CodeGen/TargetSubtargetInfo.h>

#include <bit>
#include <optional>
#include <vector>

namespace lox::jit {
namespace {

using Words = FrameMap::Words;
constexpr std::int64_t kWord = 8;

// LLVM does not install its x86 headers, so these are found by name and by DWARF number.
struct X86 {
  explicit X86(const llvm::TargetSubtargetInfo& target)
      : instructions(*target.getInstrInfo()), registers(*target.getRegisterInfo()) {}

  [[nodiscard]] unsigned opcode(llvm::StringRef name) const {
    unsigned found = 0;
    while (instructions.getName(found) != name) ++found;
    return found;
  }
  [[nodiscard]] llvm::MCRegister dwarf(int number) const {
    return *registers.getLLVMRegNum(number, false);
  }

  const llvm::TargetInstrInfo& instructions;
  const llvm::TargetRegisterInfo& registers;
  unsigned noOp = opcode("NOOPL");
  unsigned loadConstant = opcode("MOV64ri32");
  llvm::MCRegister rdx = dwarf(1), rcx = dwarf(2), rbp = dwarf(6), rsp = dwarf(7);

  std::array<llvm::MCRegister, 6> scratch{rdx, rcx, dwarf(8), dwarf(9), dwarf(10), dwarf(11)};
};

// The words that `size` bytes at `offset` from the frame pointer touch, or else fill.
Words wordsAt(std::int64_t offset, std::int64_t size, bool filled = false) {
  Words words;
  const auto deepest = std::min<std::int64_t>(-offset / kWord, FrameMap::kWords - 1);
  for (auto word = std::max<std::int64_t>(-(offset + size) / kWord, 0); word <= deepest; ++word) {
    const std::int64_t start = -kWord * (word + 1);
    if (filled ? offset <= start && start + kWord <= offset + size
               : offset < start + kWord && start < offset + size)
      words.set(word);
  }
  return words;
}

// An address is five operands: base, scale, index, displacement and segment.
std::optional<std::int64_t> offsetFrom(llvm::MCRegister base, const llvm::MachineInstr& code) {
  if (!code.mayLoadOrStore()) return std::nullopt;
  for (unsigned at = 0; at + 4 < code.getNumOperands(); ++at) {
    const llvm::MachineOperand* operands = &code.getOperand(at);
    if (operands[0].isReg() && operands[0].getReg() == base && operands[1].isImm() &&
        operands[2].isReg() && operands[3].isImm())
      return operands[3].getImm();
  }
  return std::nullopt;
}

class FrameMapper {
public:
  FrameMapper(llvm::MachineFunction& function, const X86& x86) : function_(function), x86_(x86) {}

  void run() {
    if (!readLayout()) return;
    liveIn_.resize(function_.getNumBlockIDs());
    for (bool changed = true; changed;) {
      changed = false;
      for (llvm::MachineBasicBlock& block : llvm::reverse(function_)) {
        Words live = liveOut(block);
        for (const llvm::MachineInstr& code : llvm::reverse(block)) live = liveBefore(code, live);
        changed |= std::exchange(liveIn_[block.getNumber()], live) != live;
      }
    }
    for (llvm::MachineBasicBlock& block : function_) mapCalls(block);
  }

private:
  // Finds the words that are neither saved registers nor arguments. False if the frame is of an
  // unusual kind.
  bool readLayout() {
    const llvm::MachineFrameInfo& frame = function_.getFrameInfo();
    const llvm::TargetFrameLowering& lowering = *function_.getSubtarget().getFrameLowering();
    if (!lowering.hasFP(function_) || !lowering.hasReservedCallFrame(function_) ||
        x86_.registers.hasStackRealignment(function_))
      return false;
    const auto offsetOf = [&](int object) {
      llvm::Register base;
      return lowering.getFrameIndexReference(function_, object, base).getFixed();
    };
    const std::int64_t bottom = kWord - static_cast<std::int64_t>(frame.getStackSize());
    std::int64_t top = 0;
    for (std::size_t at = 0; at < FrameMap::kRegisters.size(); ++at) {
      for (const llvm::CalleeSavedInfo& saved : frame.getCalleeSavedInfo()) {
        if (saved.getReg() != x86_.dwarf(FrameMap::kRegisters[at])) continue;
        top -= kWord;
        if (offsetOf(saved.getFrameIdx()) != top) return false;
        pushed_ |= 1U << at;
      }
    }
    clearable_ = wordsAt(bottom, top - bottom, /*filled=*/true);
    for (const llvm::MachineBasicBlock& block : function_)
      for (const llvm::MachineInstr& code : block)
        if (const auto argument = offsetFrom(x86_.rsp, code))
          clearable_ &= ~wordsAt(bottom + *argument, sizeOfAccess(code).value_or(kWidest));
    return true;
  }

  static std::optional<std::int64_t> sizeOfAccess(const llvm::MachineInstr& code) {
    if (!code.hasOneMemOperand() || !code.memoperands()[0]->getSize().hasValue())
      return std::nullopt;
    return code.memoperands()[0]->getSize().getValue().getFixedValue();
  }

  [[nodiscard]] Words liveOut(const llvm::MachineBasicBlock& block) const {
    Words live;
    for (const llvm::MachineBasicBlock* next : block.successors())
      live |= liveIn_[next->getNumber()];
    return live;
  }

  [[nodiscard]] Words liveBefore(const llvm::MachineInstr& code, const Words& live) const {
    const auto offset = offsetFrom(x86_.rbp, code);
    if (!offset) return live;
    const auto size = sizeOfAccess(code);
    if (code.mayLoad()) return live | wordsAt(*offset, size.value_or(kWidest));
    return live & ~wordsAt(*offset, size.value_or(0), /*filled=*/true);
  }

  void mapCalls(llvm::MachineBasicBlock& block) {
    if (llvm::none_of(block, [](const llvm::MachineInstr& code) { return code.isCall(); })) return;
    llvm::LivePhysRegs registers(x86_.registers);
    registers.addLiveOuts(block);
    Words live = liveOut(block);
    for (llvm::MachineInstr& code : llvm::make_early_inc_range(llvm::reverse(block))) {
      if (code.isCall() && !code.isReturn()) mapCall(code, live, registers);
      live = liveBefore(code, live);
      registers.stepBackward(code);
    }
  }

  void mapCall(llvm::MachineInstr& call, const Words& live, const llvm::LivePhysRegs& registers) {
    const auto isDead = [&](llvm::MCRegister reg) {
      return registers.available(function_.getRegInfo(), reg);
    };
    FrameMap map;
    map.deadWords = clearable_ & ~live;
    map.pushedRegisters = pushed_;
    for (std::size_t at = 0; at < FrameMap::kRegisters.size(); ++at)
      if (isDead(x86_.dwarf(FrameMap::kRegisters[at]))) map.deadRegisters |= pushed_ & (1U << at);
    llvm::MachineBasicBlock& block = *call.getParent();
    const auto after = std::next(call.getIterator());
    for (const std::uint32_t part : map.parts())
      llvm::BuildMI(block, after, {}, x86_.instructions.get(x86_.noOp))
          .addReg(x86_.rcx, llvm::RegState::Undef)
          .addImm(1)
          .addReg(x86_.rdx, llvm::RegState::Undef)
          .addImm(std::bit_cast<std::int32_t>(part))
          .addReg(0);

    // A call that keeps every register and has a result may collect, with these on the stack.
    const auto* mask =
        llvm::find_if(call.operands(), [](const auto& each) { return each.isRegMask(); });
    const bool savesScratch = mask != call.operands_end() && !mask->clobbersPhysReg(x86_.rcx);
    if (!savesScratch || !call.definesRegister(x86_.dwarf(0), &x86_.registers)) return;
    for (const llvm::MCRegister reg : x86_.scratch)
      if (isDead(reg) && !call.readsRegister(reg, &x86_.registers))
        llvm::BuildMI(block, call, {}, x86_.instructions.get(x86_.loadConstant), reg).addImm(0);
  }

  static constexpr std::int64_t kWidest = 64;

  llvm::MachineFunction& function_;
  const X86& x86_;
  Words clearable_;
  std::uint32_t pushed_ = 0;
  std::vector<Words> liveIn_; // For each block.
};

class FrameMapPass final : public llvm::MachineFunctionPass {
public:
  FrameMapPass() : MachineFunctionPass(id) {}

  bool runOnMachineFunction(llvm::MachineFunction& function) override {
    if (!x86_) x86_.emplace(function.getSubtarget());
    FrameMapper(function, *x86_).run();
    return true;
  }

private:
  static inline char id = 0;
  std::optional<X86> x86_;
};

} // namespace

llvm::Pass* makeFrameMapPass() { return new FrameMapPass; }

} // namespace lox::jit
