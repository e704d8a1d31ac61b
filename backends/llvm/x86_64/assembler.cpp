#include "backends/llvm/x86_64/assembler.h"

#include <bit>
#include <cstring>
#include <utility>

namespace lox::jit {
namespace {

constexpr unsigned low(Reg reg) { return static_cast<unsigned>(reg) & 7; }
constexpr unsigned high(Reg reg) { return static_cast<unsigned>(reg) >> 3; }
constexpr std::uint8_t byte(unsigned value) { return static_cast<std::uint8_t>(value); }
// The layout of both the ModRM and the SIB byte.
constexpr std::uint8_t fields(unsigned top, unsigned middle, unsigned bottom) {
  return byte((top << 6) | (middle << 3) | bottom);
}

constexpr unsigned kRex = 0x40;
constexpr unsigned kRexWide = 8;
constexpr unsigned kSibFollows = 4; // Also "no index" in the SIB byte.
constexpr unsigned kNoBase = 5;

} // namespace

Label Assembler::label() {
  labels_.push_back(0);
  return static_cast<Label>(labels_.size() - 1);
}

void Assembler::bind(Label label) {
  labels_[static_cast<std::size_t>(label)] = static_cast<std::uint32_t>(code_.size());
}

std::span<const std::uint8_t> Assembler::finish() {
  for (const auto [at, target] : references_) {
    const std::uint32_t distance = offsetOf(target) - (at + 4);
    std::memcpy(&code_[at], &distance, sizeof distance);
  }
  return code_;
}

void Assembler::integer(std::uint64_t value, std::size_t size) {
  for (; size > 0; --size, value >>= 8) code_.push_back(static_cast<std::uint8_t>(value));
}

void Assembler::encode(std::uint8_t prefix, Width width, std::initializer_list<std::uint8_t> opcode,
                       Reg reg, RegOrMem place) {
  using Form = RegOrMem::Form;
  if (place.form == Form::Absolute && !std::in_range<std::int32_t>(place.offset)) {
    set(Reg::r11, static_cast<std::uint64_t>(place.offset));
    place = {Reg::r11, 0};
  }
  if (prefix != 0) code_.push_back(prefix);
  const unsigned rex = (width == Width::Word ? kRexWide : 0) | (high(reg) << 2) |
                       (high(place.index) << 1) | high(place.base);
  if (rex != 0) code_.push_back(byte(kRex | rex));
  bytes(opcode);

  if (place.form == Form::Register) return bytes({fields(3, low(reg), low(place.base))});
  const bool shortOffset = place.form != Form::Absolute && std::in_range<std::int8_t>(place.offset);
  const unsigned mode = shortOffset ? 1 : 2;
  if (place.form == Form::Absolute)
    bytes({fields(0, low(reg), kSibFollows), fields(0, kSibFollows, kNoBase)});
  else if (place.form == Form::Indexed)
    bytes({fields(mode, low(reg), kSibFollows), fields(3, low(place.index), low(place.base))});
  else if (place.base == Reg::rsp)
    bytes({fields(mode, low(reg), kSibFollows), fields(0, kSibFollows, low(Reg::rsp))});
  else
    bytes({fields(mode, low(reg), low(place.base))});
  integer(static_cast<std::uint64_t>(place.offset), shortOffset ? 1 : 4);
}

void Assembler::set(Reg to, std::uint64_t value) {
  const bool wide = !std::in_range<std::uint32_t>(value);
  if (const unsigned rex = (wide ? kRexWide : 0) | high(to); rex != 0)
    code_.push_back(byte(kRex | rex));
  code_.push_back(byte(0xB8 + low(to)));
  integer(value, wide ? 8 : 4);
}

void Assembler::storeConstant(RegOrMem to, std::uint64_t value, Reg scratch) {
  if (std::in_range<std::int32_t>(value)) {
    encode(0, Width::Word, {0xC7}, Reg::rax, to);
    return integer(value, 4);
  }
  set(scratch, value);
  store(to, scratch);
}

void Assembler::alu(Alu op, Reg left, RegOrMem right, Width width) {
  encode(0, width, {byte((static_cast<unsigned>(op) << 3) | 3)}, left, right);
}

void Assembler::alu(Alu op, RegOrMem left, std::int32_t right, Width width) {
  const bool small = width == Width::Byte || std::in_range<std::int8_t>(right);
  const unsigned opcode = width == Width::Byte ? 0x80 : small ? 0x83 : 0x81;
  encode(0, width, {byte(opcode)}, static_cast<Reg>(op), left);
  integer(static_cast<std::uint64_t>(right), small ? 1 : 4);
}

void Assembler::sse(Sse op, Xmm left, RegOrMem right) {
  const auto code = static_cast<unsigned>(op);
  encode(byte(code >> 8), Width::Half, {0x0F, byte(code)}, static_cast<Reg>(left), right);
}

void Assembler::reference(Label target) {
  references_.push_back({static_cast<std::uint32_t>(code_.size()), target});
  integer(0, 4);
}

void Assembler::jump(Label target) {
  bytes({0xE9});
  reference(target);
}

void Assembler::jump(Condition condition, Label target) {
  bytes({0x0F, byte(0x80 + static_cast<unsigned>(condition))});
  reference(target);
}

void Assembler::call(Label target) {
  bytes({0xE8});
  reference(target);
}

void Assembler::callFunction(const void* function) {
  set(Reg::rax, function);
  call(Reg::rax);
}

void Assembler::frameMap(const FrameMap& map) {
  for (const std::uint32_t part : map.parts()) {
    code_.insert(code_.end(), FrameMap::kNoOp.begin(), FrameMap::kNoOp.end());
    integer(part, sizeof part);
  }
}

void Assembler::enterFrame() {
  bytes({0x55});
  load(Reg::rbp, Reg::rsp);
}

void Assembler::leaveAndReturn() { bytes({0xC9, 0xC3}); }

} // namespace lox::jit
