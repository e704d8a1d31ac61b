#include "runtime/strings.h"

#include "runtime/errors.h"
#include "runtime/runtime.h"

#include <cstring>
#include <limits>

namespace lox {
namespace {

// Up to here, copying the bytes costs about as much as a rope node, and spares flattening it.
constexpr std::size_t kMaxCopiedBytes = 32;
// A leaf of a rope grows this far, which fills the largest cell of an exact size.
constexpr std::size_t kMaxLeafBytes = kMaxExactBytes - sizeof(FlatString);

std::size_t wordsFor(std::size_t length) { return (length + kWordBytes - 1) / kWordBytes; }

// A rope could outgrow the heap without filling it, so its length is checked too.
void checkLength(Runtime& runtime, std::size_t length) {
  if (length > std::numeric_limits<std::uint32_t>::max() || length > runtime.heap.maxBytes())
    raiseOutOfMemory(runtime);
}

[[gnu::always_inline]] inline FlatString* allocateFlat(Runtime& runtime, std::size_t length) {
  auto* string = runtime.heap.make<FlatString>(wordsFor(length) * kWordBytes);
  string->length = static_cast<std::uint32_t>(length);
  string->hash = 0;
  return string;
}

FlatString* allocatePadded(Runtime& runtime, std::size_t length) {
  checkLength(runtime, length);
  FlatString* string = allocateFlat(runtime, length);
  if (length > 0) string->words()[wordsFor(length) - 1] = 0;
  return string;
}

Value joinShort(Value left, Value right) {
  return Value::shortString(left.shortBytes() | (right.shortBytes() << (left.shortLength() * 8)),
                            left.shortLength() + right.shortLength());
}

// Neither operand is a rope, being so short. Works in whole words, relying on their zero padding.
Value joinFlat(Runtime& runtime, Value left, Value right, std::size_t length) {
  FlatString* result = allocateFlat(runtime, length);
  std::uint64_t* out = result->words();
  const std::uint64_t* end = out + wordsFor(length);
  const std::size_t leftLength = lengthOf(left);

  std::uint64_t carry = left.shortBytes();
  if (left.isObject()) {
    const std::uint64_t* words = as<FlatString>(left)->words();
    const std::size_t whole = leftLength / kWordBytes;
    for (std::size_t at = 0; at < kMaxCopiedBytes / kWordBytes && at < whole; ++at)
      *out++ = words[at];
    carry = leftLength % kWordBytes == 0 ? 0 : words[whole];
  }
  const std::size_t shift = leftLength % kWordBytes * 8;
  const auto append = [&](std::uint64_t word) {
    *out++ = carry | (word << shift);
    carry = word >> 1 >> (63 - shift);
  };
  if (right.isObject()) {
    for (const std::uint64_t word :
         std::span(as<FlatString>(right)->words(), wordsFor(lengthOf(right))))
      append(word);
  } else {
    append(right.shortBytes());
  }
  if (out != end) *out = carry;
  return Value::object(result);
}

Value makeRope(Runtime& runtime, Value left, Value right) {
  auto* rope = runtime.heap.make<Rope>();
  rope->length = static_cast<std::uint32_t>(lengthOf(left) + lengthOf(right));
  rope->hash = 0;
  rope->left = left;
  rope->right = right;
  return Value::object(rope);
}

// Neither operand is a rope.
Value joinLeaves(Runtime& runtime, Value left, Value right) {
  const std::size_t length = lengthOf(left) + lengthOf(right);
  if (length <= kMaxCopiedBytes) return concatenate(runtime, left, right);
  FlatString* flat = allocatePadded(runtime, length);
  char* out = flat->bytes();
  for (const Value part : {left, right}) {
    const Text text(runtime, part);
    out = std::ranges::copy(text.view(), out).out;
  }
  return Value::object(flat);
}

// One end of a rope, so that building from either is written once.
template <Value Rope::* Near, Value Rope::* Far>
struct End {
  // The piece at this end, or nil unless `string` is a rope that has not been flattened.
  static Value pieceOf(Value string) {
    const bool split = is<Rope>(string) && !as<Rope>(string)->right.isNil();
    return split ? as<Rope>(string)->*Near : Value::nil();
  }
  static Value join(auto with, Runtime& runtime, Value rest, Value piece) {
    return Near == &Rope::right ? with(runtime, rest, piece) : with(runtime, piece, rest);
  }

  // A string built a byte at a time would need a node for each byte. Instead the bytes gather in
  // the short string at the end, which when full is copied into the leaf next to it.
  static Value extend(Runtime& runtime, Value string, Value piece) {
    const Value last = pieceOf(string);
    if (!last.isShortString()) return join(makeRope, runtime, string, piece);
    const Value rest = as<Rope>(string)->*Far;
    if (last.shortLength() + piece.shortLength() <= Value::kMaxShortString)
      return join(makeRope, runtime, rest, join(concatenate, runtime, last, piece));
    const Value leaf = pieceOf(rest);
    if (isString(leaf) && !is<Rope>(leaf) && lengthOf(leaf) + last.shortLength() <= kMaxLeafBytes) {
      const Value longer = join(joinLeaves, runtime, leaf, last);
      string = join(makeRope, runtime, as<Rope>(rest)->*Far, longer);
    }
    return join(makeRope, runtime, string, piece);
  }
};

Value joinRope(Runtime& runtime, Value left, Value right, std::size_t length) {
  checkLength(runtime, length);
  if (right.isShortString()) return End<&Rope::right, &Rope::left>::extend(runtime, left, right);
  if (left.isShortString()) return End<&Rope::left, &Rope::right>::extend(runtime, right, left);
  return makeRope(runtime, left, right);
}

} // namespace

Value makeString(Runtime& runtime, std::string_view bytes) {
  if (bytes.empty()) return runtime.emptyString;
  if (bytes.size() <= Value::kMaxShortString) {
    std::uint64_t packed = 0;
    for (std::size_t at = 0; at < bytes.size(); ++at)
      packed |= std::uint64_t{static_cast<unsigned char>(bytes[at])} << (at * 8);
    return Value::shortString(packed, bytes.size());
  }
  FlatString* string = allocatePadded(runtime, bytes.size());
  std::memcpy(string->bytes(), bytes.data(), bytes.size());
  return Value::object(string);
}

Value intern(Runtime& runtime, std::string_view bytes) {
  if (!bytes.empty() && bytes.size() <= Value::kMaxShortString) return makeString(runtime, bytes);
  Value& literal = runtime.symbols[bytes].literal;
  if (literal.isUndefined()) {
    literal = bytes.empty() ? Value::object(allocateFlat(runtime, 0)) : makeString(runtime, bytes);
    literal.asObject()->shape = shapeOf(Kind::Literal);
    runtime.heap.pin(literal.asObject());
  }
  return literal;
}

Value concatenate(Runtime& runtime, Value left, Value right) {
  const std::size_t leftLength = lengthOf(left);
  const std::size_t rightLength = lengthOf(right);
  if (leftLength == 0) return right;
  if (rightLength == 0) return left;
  const std::size_t length = leftLength + rightLength;
  if (length <= Value::kMaxShortString) return joinShort(left, right);
  if (length <= kMaxCopiedBytes) return joinFlat(runtime, left, right, length);
  return joinRope(runtime, left, right, length);
}

FlatString* flattenRope(Runtime& runtime, Rope* rope) {
  FlatString* flat = allocatePadded(runtime, rope->length);
  // Takes the shorter side first, which at least halves each time, so few pieces ever wait.
  struct Piece {
    Value string;
    char* out;
  };
  std::vector<Piece> deferred;
  for (Piece piece{Value::object(rope), flat->bytes()};;) {
    if (is<Rope>(piece.string) && !as<Rope>(piece.string)->right.isNil()) {
      const Rope* node = as<Rope>(piece.string);
      Piece longer{node->left, piece.out};
      piece = {node->right, piece.out + lengthOf(node->left)};
      if (lengthOf(piece.string) > lengthOf(longer.string)) std::swap(piece, longer);
      deferred.push_back(longer);
      continue;
    }
    const Text text(runtime, piece.string);
    std::memcpy(piece.out, text.view().data(), text.view().size());
    if (deferred.empty()) break;
    piece = deferred.back();
    deferred.pop_back();
  }
  rope->left = Value::object(flat);
  rope->right = Value::nil();
  runtime.heap.written(rope);
  return flat;
}

bool sameBytes(Runtime& runtime, HeapString* left, HeapString* right) {
  FlatString* a = flatten(runtime, left);
  FlatString* b = flatten(runtime, right);
  if (a->words()[0] != b->words()[0]) return false;
  return a->length <= kWordBytes || std::memcmp(a->bytes(), b->bytes(), a->length) == 0;
}

} // namespace lox
