// A Lox value in 64 bits. The top 16 bits say what the rest are:
//
//   0000          a pointer to an Object, unchanged, or one of four constants with bit 1 set
//   0001 to 0006  a string of that many bytes, first byte lowest
//   0007 to FFFF  a double, plus kNumberOffset
//
// Pointers keep their bits so that the collector can recognise them in registers. The offset fits
// because no operation makes a NaN above the hardware's own, 0xFFF8 followed by zeros. A string of
// one to six bytes is always held here and never on the heap, so two of them are equal exactly
// when their bits are.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

namespace lox {

struct Object;

class Value {
public:
  static constexpr int kTagShift = 48;
  static constexpr std::size_t kMaxShortString = 6;
  static constexpr std::uint64_t kNumberOffset = std::uint64_t{kMaxShortString + 1} << kTagShift;
  static constexpr std::uint64_t kNotObjectMask = 0xFFFF'0000'0000'0002;
  static constexpr std::uint64_t kNil = 2;
  static constexpr std::uint64_t kFalse = 6; // nil with one more bit, so one test finds both.
  static constexpr std::uint64_t kTrue = 7;
  static constexpr std::uint64_t kUndefined = 10; // Never seen by a program.

  Value() = default; // Uninitialised, like a double.

  static constexpr Value fromBits(std::uint64_t bits) { return Value(bits); }
  static constexpr Value nil() { return Value(kNil); }
  static constexpr Value undefined() { return Value(kUndefined); }
  static constexpr Value boolean(bool truth) { return Value(kFalse + (truth ? 1 : 0)); }
  static constexpr Value number(double number) {
    return Value(std::bit_cast<std::uint64_t>(number) + kNumberOffset);
  }
  static Value object(const Object* object) { return Value(std::bit_cast<std::uint64_t>(object)); }
  // `bytes` has zeros above its `length` bytes.
  static constexpr Value shortString(std::uint64_t bytes, std::size_t length) {
    return Value(bytes | (std::uint64_t{length} << kTagShift));
  }

  [[nodiscard]] constexpr std::uint64_t bits() const { return bits_; }

  [[nodiscard]] constexpr bool isNil() const { return bits_ == kNil; }
  [[nodiscard]] constexpr bool isUndefined() const { return bits_ == kUndefined; }
  [[nodiscard]] constexpr bool isBoolean() const { return (bits_ | 1) == kTrue; }
  [[nodiscard]] constexpr bool isNumber() const { return bits_ >= kNumberOffset; }
  [[nodiscard]] constexpr bool isObject() const { return (bits_ & kNotObjectMask) == 0; }
  [[nodiscard]] constexpr bool isShortString() const { return shortLength() - 1 < kMaxShortString; }
  [[nodiscard]] constexpr bool isFalsey() const { return (bits_ | (kFalse ^ kNil)) == kFalse; }

  [[nodiscard]] constexpr double asNumber() const {
    return std::bit_cast<double>(bits_ - kNumberOffset);
  }
  [[nodiscard]] Object* asObject() const { return std::bit_cast<Object*>(bits_); }
  [[nodiscard]] constexpr std::size_t shortLength() const { return bits_ >> kTagShift; }
  [[nodiscard]] constexpr std::uint64_t shortBytes() const {
    return bits_ & ((std::uint64_t{1} << kTagShift) - 1);
  }

  // Sameness of bits. Lox's `==` is `equal`, in operations.h.
  [[nodiscard]] constexpr bool is(Value other) const { return bits_ == other.bits_; }

private:
  constexpr explicit Value(std::uint64_t bits) : bits_(bits) {}

  std::uint64_t bits_;
};

static_assert(std::endian::native == std::endian::little && sizeof(void*) == sizeof(Value));

} // namespace lox
