#include "runtime/strings.h"

#include "runtime/errors.h"
#include "runtime/hash.h"
#include "runtime/runtime.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <limits>
#include <utility>

namespace lox {
namespace {

// Up to here, copying both operands costs about as much as a rope node, and spares flattening it.
constexpr std::size_t kMaxCopiedBytes = 160;
// A longer piece is joined by a rope, so that doubling a string does not copy it each time.
constexpr std::size_t kMaxPieceBytes = 256;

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
  const std::size_t padded = std::max<std::size_t>(length, 1);
  FlatString* string = allocateFlat(runtime, padded);
  string->length = static_cast<std::uint32_t>(length);
  string->words()[wordsFor(padded) - 1] = 0;
  return string;
}

FlatString* makeFlat(Runtime& runtime, std::string_view bytes) {
  FlatString* string = allocatePadded(runtime, bytes.size());
  std::ranges::copy(bytes, string->bytes());
  return string;
}

Value joinShort(Value left, Value right) {
  return Value::shortString(left.shortBytes() | (right.shortBytes() << (left.shortLength() * 8)),
                            left.shortLength() + right.shortLength());
}

// The result is so short that an operand on the heap is flat, and padded with zeros. So this works
// in whole words.
Value joinFlat(Runtime& runtime, Value left, Value right, std::size_t length) {
  FlatString* result = allocateFlat(runtime, length);
  std::uint64_t* out = result->words();
  const std::uint64_t* end = out + wordsFor(length);
  const std::size_t leftLength = lengthOf(left);

  std::uint64_t carry = left.shortBytes();
  if (left.isObject()) {
    const std::uint64_t* words = as<FlatString>(left)->words();
    const std::size_t whole = leftLength / kWordBytes;
    for (std::size_t at = 0; at < kMaxAlwaysFlatBytes / kWordBytes && at < whole; ++at)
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

// `string` is not a rope.
char* copyBytes(Value string, char* out) {
  if (string.isObject())
    return std::copy_n(bytesIfFlat(as<HeapString>(string)), as<HeapString>(string)->length, out);
  std::uint64_t bytes = string.shortBytes();
  for (std::size_t count = string.shortLength(); count > 0; --count, bytes >>= 8)
    *out++ = static_cast<char>(bytes);
  return out;
}

[[gnu::always_inline]] inline Slice* allocateSlice(Runtime& runtime, std::size_t length,
                                                   std::size_t ownBytes = 0) {
  auto* slice = runtime.heap.make<Slice>(wordsFor(ownBytes) * kWordBytes);
  slice->length = static_cast<std::uint32_t>(length);
  slice->hash = 0;
  slice->room = {};
  return slice;
}

// The most room at either end. With it a string is still no longer than a string may be, so growing
// in place, here and in generated code, needs no check of the length.
std::uint32_t mostRoomFor(const Runtime& runtime, std::size_t length) {
  const std::size_t longest =
      std::min<std::size_t>(std::numeric_limits<std::uint32_t>::max(), runtime.heap.maxBytes());
  return static_cast<std::uint32_t>((longest - length) / 8);
}

// Room in proportion to the length makes growing linear.
std::uint32_t roomFor(const Runtime& runtime, std::size_t length) {
  constexpr std::size_t kLeastRoom = 48;
  constexpr std::size_t kDoublesUpTo = std::size_t{64} << 10;
  const std::size_t wanted = length < kDoublesUpTo ? std::max(length, kLeastRoom) : length / 4;
  return std::min(static_cast<std::uint32_t>(wanted), mostRoomFor(runtime, length));
}

enum class End : std::uint8_t { Front, Back };

// Adding a piece at one end of a string, written once for both.
template <End At>
struct Growth {
  static constexpr bool kAtBack = At == End::Back;
  static constexpr auto kRoom = kAtBack ? &Slice::Room::after : &Slice::Room::before;
  static constexpr auto kFarRoom = kAtBack ? &Slice::Room::before : &Slice::Room::after;
  static constexpr auto kNear = kAtBack ? &Rope::right : &Rope::left;
  static constexpr auto kFar = kAtBack ? &Rope::left : &Rope::right;

  static Value join(auto with, Runtime& runtime, Value string, Value piece) {
    return kAtBack ? with(runtime, string, piece) : with(runtime, piece, string);
  }

  // The last byte of room is never used, so a string that has been growing here always has some.
  static std::size_t roomOf(Value string) {
    return is<Slice>(string) ? as<Slice>(string)->room.*kRoom : 0;
  }

  // `piece` is not a rope, and is the shorter.
  static Value extend(Runtime& runtime, Value string, Value piece, std::size_t length) {
    const std::size_t room = roomOf(string);
    if (lengthOf(piece) < room) return inPlace(runtime, as<Slice>(string), piece, length);
    checkLength(runtime, length);
    if (is<Rope>(string)) return extendRope(runtime, as<Rope>(string), piece, length);
    if (room > 0 || length <= kMaxCopiedBytes) return copied(runtime, string, piece, length);
    return join(makeRope, runtime, string, piece);
  }

  static Value inPlace(Runtime& runtime, Slice* string, Value piece, std::size_t length) {
    Slice* longer = allocateSlice(runtime, length);
    const std::size_t added = length - string->length;
    longer->bytes = kAtBack ? string->bytes : string->bytes - added;
    longer->room = std::exchange(string->room, {});
    longer->room.*kRoom -= added;
    copyBytes(piece, kAtBack ? string->bytes + string->length : longer->bytes);
    return Value::object(longer);
  }

  static Value copied(Runtime& runtime, Value string, Value piece, std::size_t length) {
    Slice::Room room =
        is<Slice>(string) ? std::exchange(as<Slice>(string)->room, {}) : Slice::Room{};
    room.*kRoom = roomFor(runtime, length);
    room.*kFarRoom = std::min(room.*kFarRoom, mostRoomFor(runtime, length));
    Slice* longer = allocateSlice(runtime, length, std::size_t{room.before} + length + room.after);
    longer->bytes = trailing<char>(longer) + room.before;
    longer->room = room;
    copyBytes(kAtBack ? piece : string, copyBytes(kAtBack ? string : piece, longer->bytes));
    return Value::object(longer);
  }

  // The pieces gather in the leaf at this end, and once that is most of the rope it is flattened.
  static Value extendRope(Runtime& runtime, Rope* rope, Value piece, std::size_t length) {
    const Value leaf = rope->*kNear;
    const bool gathers = roomOf(leaf) > 0 ||
                         (!is<Rope>(leaf) && lengthOf(leaf) + lengthOf(piece) <= kMaxCopiedBytes);
    if (!gathers) return join(makeRope, runtime, Value::object(rope), piece);
    if (lengthOf(leaf) < lengthOf(rope->*kFar))
      return join(makeRope, runtime, rope->*kFar, join(concatenate, runtime, leaf, piece));
    flattenRope(runtime, rope);
    return copied(runtime, Value::object(rope), piece, length);
  }
};

// Writes out every leaf. It takes the shorter side first, which at least halves each time, so few
// pieces ever wait.
void copyLeaves(Rope* rope, char* out) {
  struct Piece {
    Value string;
    char* out;
  };
  std::array<Piece, std::numeric_limits<std::uint32_t>::digits> deferred;
  std::size_t waiting = 0;
  for (Piece piece{Value::object(rope), out};;) {
    if (is<Rope>(piece.string)) {
      const Rope* node = as<Rope>(piece.string);
      Piece longer{node->left, piece.out};
      piece = {node->right, piece.out + lengthOf(node->left)};
      if (lengthOf(piece.string) > lengthOf(longer.string)) std::swap(piece, longer);
      deferred[waiting++] = longer;
      continue;
    }
    copyBytes(piece.string, piece.out);
    if (waiting == 0) return;
    piece = deferred[--waiting];
  }
}

// Whether the string has been added to at this end: its leaf there is a small part of it.
bool isGrowingAt(Value Rope::* end, const Rope* rope) {
  constexpr std::size_t kSmallPart = 4;
  const Value side = rope->*end;
  const Value leaf = is<Rope>(side) ? as<Rope>(side)->*end : side;
  return !is<Rope>(leaf) && lengthOf(leaf) * kSmallPart < rope->length;
}

// Two equal strings come to share their bytes, which settles the next comparison. Going to the
// lower address makes any number of them agree on one copy.
void shareBytes(Runtime& runtime, HeapString* left, HeapString* right) {
  if (!Slice::matches(left->shape) ||
      (Slice::matches(right->shape) && std::less()(bytesIfFlat(left), bytesIfFlat(right))))
    std::swap(left, right);
  if (!Slice::matches(left->shape)) return;
  auto* slice = static_cast<Slice*>(left);
  slice->bytes = bytesIfFlat(right);
  slice->room = {};
  runtime.heap.written(slice);
}

// What comparing two long strings finds is kept, so that doing it again takes no time.
bool sameLongBytes(Runtime& runtime, HeapString* left, HeapString* right) {
  if (left->hash != 0 && right->hash != 0 && left->hash != right->hash) return false;
  const char* first = bytesOf(runtime, left);
  const char* second = bytesOf(runtime, right);
  if (first == second) return true;
  // Hashing pays only if the strings are alike for a good part of their length.
  const std::size_t start = std::max<std::size_t>(left->length / 16, kMaxAlwaysFlatBytes);
  if (std::memcmp(first, second, start) != 0) return false;
  if (std::memcmp(first + start, second + start, left->length - start) == 0) {
    shareBytes(runtime, left, right);
    return true;
  }
  for (HeapString* string : {left, right})
    if (string->hash == 0) string->hash = hashOfLong(runtime, string);
  return false;
}

} // namespace

std::uint32_t hashOfLong(Runtime& runtime, HeapString* string) {
  return hashBytes({bytesOf(runtime, string), string->length}) | kHashedBit;
}

void requireRoomForText(Runtime& runtime, std::size_t length) {
  checkLength(runtime, length);
  runtime.heap.requireRoomBeside(2 * length);
}

Value makeString(Runtime& runtime, std::string_view bytes) {
  if (bytes.empty()) return runtime.emptyString;
  if (bytes.size() <= Value::kMaxShortString) {
    std::uint64_t packed = 0;
    for (std::size_t at = 0; at < bytes.size(); ++at)
      packed |= std::uint64_t{static_cast<unsigned char>(bytes[at])} << (at * 8);
    return Value::shortString(packed, bytes.size());
  }
  if (bytes.size() <= kMaxCopiedBytes) return Value::object(makeFlat(runtime, bytes));
  checkLength(runtime, bytes.size());
  Slice* slice = allocateSlice(runtime, bytes.size(), bytes.size());
  slice->bytes = trailing<char>(slice);
  std::ranges::copy(bytes, slice->bytes);
  return Value::object(slice);
}

Value intern(Runtime& runtime, std::string_view bytes) {
  if (!bytes.empty() && bytes.size() <= Value::kMaxShortString) return makeString(runtime, bytes);
  Value& literal = runtime.symbols[bytes].literal;
  if (literal.isUndefined()) {
    literal = Value::object(makeFlat(runtime, bytes));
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
  if (length <= kMaxAlwaysFlatBytes) return joinFlat(runtime, left, right, length);
  // Most strings grow at the back, so the front is chosen only for a clearly smaller piece.
  const bool atFront = leftLength * 2 < rightLength && Growth<End::Back>::roomOf(left) == 0;
  const Value piece = atFront ? left : right;
  if (lengthOf(piece) <= kMaxPieceBytes && !is<Rope>(piece))
    return atFront ? Growth<End::Front>::extend(runtime, right, left, length)
                   : Growth<End::Back>::extend(runtime, left, right, length);
  if (rightLength < Growth<End::Back>::roomOf(left) && !is<Rope>(right))
    return Growth<End::Back>::inPlace(runtime, as<Slice>(left), right, length);
  if (atFront && leftLength < Growth<End::Front>::roomOf(right) && !is<Rope>(left))
    return Growth<End::Front>::inPlace(runtime, as<Slice>(right), left, length);
  checkLength(runtime, length);
  return makeRope(runtime, left, right);
}

Value substringOf(Runtime& runtime, Value string, std::size_t from, std::size_t to) {
  const Text text(runtime, string);
  const std::string_view bytes = text.view().substr(from, to - from);
  // Sharing keeps all of the storage alive, so it is only for a good part of that.
  constexpr std::size_t kMostWaste = 4;
  if (bytes.size() <= kMaxCopiedBytes ||
      bytes.size() * kMostWaste < runtime.heap.bytesOf(runtime.heap.objectAround(bytes.data())))
    return makeString(runtime, bytes);
  Slice* slice = allocateSlice(runtime, bytes.size());
  slice->bytes = bytesIfFlat(as<HeapString>(string)) + from;
  return Value::object(slice);
}

char* flattenRope(Runtime& runtime, Rope* rope) {
  const std::uint32_t spare = roomFor(runtime, rope->length) / 2;
  const Slice::Room room{isGrowingAt(&Rope::right, rope) ? spare : 0,
                         isGrowingAt(&Rope::left, rope) ? spare : 0};
  const std::size_t words = wordsFor(std::size_t{room.before} + rope->length + room.after);
  char* bytes = trailing<char>(runtime.heap.make<Bytes>(words * kWordBytes)) + room.before;
  copyLeaves(rope, bytes);

  static_assert(sizeof(Slice) == sizeof(Rope));
  HeapString head = *rope;
  head.shape = shapeOf(Kind::Slice);
  runtime.heap.written(new (rope) Slice{head, bytes, room});
  return bytes;
}

bool sameBytes(Runtime& runtime, HeapString* left, HeapString* right) {
  if (left->length > kMaxCopiedBytes) return sameLongBytes(runtime, left, right);
  if (left->length > kMaxAlwaysFlatBytes) {
    const char* first = bytesOf(runtime, left);
    return std::memcmp(first, bytesOf(runtime, right), left->length) == 0;
  }
  const std::uint64_t* a = static_cast<FlatString*>(left)->words();
  const std::uint64_t* b = static_cast<FlatString*>(right)->words();
  for (std::size_t at = 0; at < wordsFor(left->length); ++at)
    if (a[at] != b[at]) return false;
  return true;
}

} // namespace lox
