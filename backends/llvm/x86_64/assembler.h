// The few x86-64 instructions that the baseline needs. The code that it makes can be put anywhere.
#pragma once

#include "backends/llvm/x86_64/frame_map.h"

#include <cstdint>
#include <initializer_list>
#include <span>
#include <vector>

namespace lox::jit {

// r11 belongs to the assembler, for addresses that do not fit in an instruction.
enum class Reg : std::uint8_t { rax, rcx, rdx, rbx, rsp, rbp, rsi, rdi, r8, r9, r10, r11 };
enum class Xmm : std::uint8_t { xmm0, xmm1, xmm2 };

// The low bit negates a condition.
enum class Condition : std::uint8_t {
  Below = 2,
  AboveEqual,
  Equal,
  NotEqual,
  BelowEqual,
  Above,
  Sign,
  NoSign,
  Unordered
};
constexpr Condition operator!(Condition condition) {
  return static_cast<Condition>(static_cast<std::uint8_t>(condition) ^ 1);
}

enum class Alu : std::uint8_t { Add = 0, Or = 1, And = 4, Sub = 5, Cmp = 7 };
enum class Width : std::uint8_t { Byte, Half, Word }; // 8, 32 and 64 bits.

// Prefix and opcode.
enum class Sse : std::uint16_t {
  Add = 0xF258,
  Multiply = 0xF259,
  Subtract = 0xF25C,
  Divide = 0xF25E,
  Compare = 0x662E,
  Xor = 0x6657,
  Copy = 0x6628,
  AddBits = 0x66D4,
  SubtractBits = 0x66FB,
  Load = 0xF37E,
  Store = 0x66D6,
};

// A register or a place in memory.
struct RegOrMem {
  enum class Form : std::uint8_t { Register, Offset, Indexed, Absolute };

  RegOrMem(Reg reg) : form(Form::Register), base(reg) {}
  RegOrMem(Xmm xmm) : RegOrMem(static_cast<Reg>(xmm)) {}
  RegOrMem(Reg base, std::int64_t offset) : form(Form::Offset), base(base), offset(offset) {}
  // At base + index * 8 + offset.
  RegOrMem(Reg base, Reg index, std::int64_t offset)
      : form(Form::Indexed), base(base), index(index), offset(offset) {}
  explicit RegOrMem(const void* address)
      : form(Form::Absolute), offset(reinterpret_cast<std::int64_t>(address)) {}

  Form form;
  Reg base = Reg::rax;
  Reg index = Reg::rax;
  std::int64_t offset = 0;
};

enum class Label : std::uint32_t {};

class Assembler {
public:
  Label label();
  void bind(Label label);
  [[nodiscard]] std::uint32_t offsetOf(Label label) const {
    return labels_[static_cast<std::size_t>(label)];
  }
  std::span<const std::uint8_t> finish();

  void load(Reg to, RegOrMem from, Width width = Width::Word) {
    encode(0, width, {0x8B}, to, from);
  }
  void store(RegOrMem to, Reg from, Width width = Width::Word) {
    encode(0, width, {0x89}, from, to);
  }
  void loadAddress(Reg to, RegOrMem from) { encode(0, Width::Word, {0x8D}, to, from); }
  void set(Reg to, std::uint64_t value); // Leaves the flags alone.
  void set(Reg to, const void* pointer) { set(to, reinterpret_cast<std::uint64_t>(pointer)); }
  void storeByte(RegOrMem to, std::uint8_t value) {
    encode(0, Width::Half, {0xC6}, Reg::rax, to);
    bytes({value});
  }
  void storeConstant(RegOrMem to, std::uint64_t value, Reg scratch);

  void alu(Alu op, Reg left, RegOrMem right, Width width = Width::Word);
  void alu(Alu op, RegOrMem left, std::int32_t right, Width width);
  void test(Reg left, RegOrMem right) { encode(0, Width::Word, {0x85}, left, right); }
  // Of edx:eax, with no sign. The quotient goes to eax, and the remainder to edx.
  void divide(RegOrMem by) { encode(0, Width::Half, {0xF7}, static_cast<Reg>(6), by); }
  void sse(Sse op, Xmm left, RegOrMem right);
  void moveToXmm(Xmm to, Reg from) {
    encode(0x66, Width::Word, {0x0F, 0x6E}, static_cast<Reg>(to), from);
  }
  void truncate(Reg to, Xmm from) { encode(0xF2, Width::Word, {0x0F, 0x2C}, to, from); }
  void convert(Xmm to, Reg from) {
    encode(0xF2, Width::Word, {0x0F, 0x2A}, static_cast<Reg>(to), from);
  }

  void jump(Label target);
  void jump(Condition condition, Label target);
  void jump(RegOrMem target) { encode(0, Width::Half, {0xFF}, static_cast<Reg>(4), target); }
  void call(Label target);
  void call(RegOrMem target) { encode(0, Width::Half, {0xFF}, static_cast<Reg>(2), target); }
  void callFunction(const void* function);

  void frameMap(const FrameMap& map);

  void enterFrame();     // push rbp; mov rbp, rsp
  void leaveAndReturn(); // leave; ret

private:
  void bytes(std::initializer_list<std::uint8_t> values) { code_.insert(code_.end(), values); }
  void integer(std::uint64_t value, std::size_t size);
  void encode(std::uint8_t prefix, Width width, std::initializer_list<std::uint8_t> opcode, Reg reg,
              RegOrMem place);
  void reference(Label target);

  struct Reference {
    std::uint32_t at;
    Label target;
  };

  std::vector<std::uint8_t> code_;
  std::vector<std::uint32_t> labels_;
  std::vector<Reference> references_;
};

} // namespace lox::jit
