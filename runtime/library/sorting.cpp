#include "runtime/library/sorting.h"

#include "runtime/errors.h"
#include "runtime/printing.h"
#include "runtime/runtime.h"
#include "runtime/strings.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <numeric>
#include <vector>

namespace lox {
namespace {

// An integer that is in the same order as the number.
std::uint64_t rankOf(Value value) {
  constexpr std::uint64_t kSign = std::uint64_t{1} << 63;
  const double number = value.asNumber();
  if (std::isnan(number)) return UINT64_MAX;
  const auto bits = std::bit_cast<std::uint64_t>(number + 0.0); // -0 becomes 0.
  return (bits & kSign) != 0 ? 0 - bits : bits | kSign;
}

// A radix sort, lowest digit first. Whole numbers end in many zeros, and such digits are skipped.
void sortByDigits(Runtime& runtime, std::span<Value> numbers) {
  constexpr std::size_t kDigitBits = 11;
  constexpr std::uint64_t kDigitMask = (1U << kDigitBits) - 1;
  std::uint64_t differing = 0;
  for (const Value number : numbers) differing |= rankOf(number) ^ rankOf(numbers.front());

  runtime.heap.requireRoomBeside(numbers.size_bytes());
  std::vector<Value> spare(numbers.size());
  std::span<Value> from = numbers;
  std::span<Value> to = spare;
  while (differing != 0) {
    const int shift = std::countr_zero(differing);
    differing &= ~(kDigitMask << shift);
    const auto digitOf = [&](Value number) { return (rankOf(number) >> shift) & kDigitMask; };
    std::array<std::uint32_t, kDigitMask + 1> places{};
    for (const Value number : from) ++places[digitOf(number)];
    std::exclusive_scan(places.begin(), places.end(), places.begin(), 0U);
    for (const Value number : from) to[places[digitOf(number)]++] = number;
    std::swap(from, to);
  }
  if (from.data() != numbers.data()) std::ranges::copy(from, numbers.begin());
}

void sortNumbers(Runtime& runtime, std::span<Value> numbers) {
  constexpr std::size_t kLeastForRadix = 500;
  const auto isLess = [](Value a, Value b) { return rankOf(a) < rankOf(b); };
  if (std::is_sorted(numbers.begin(), numbers.end(), isLess)) return;
  // No program can tell any other two numbers of one rank apart.
  const auto isMinusZero = [](Value number) { return number.is(Value::number(-0.0)); };
  if (numbers.size() >= kLeastForRadix || std::ranges::any_of(numbers, isMinusZero))
    return sortByDigits(runtime, numbers);
  std::sort(numbers.begin(), numbers.end(), isLess);
}

// Most comparisons are settled by the first bytes, without a look at the strings.
void sortStrings(Runtime& runtime, std::span<Value> strings) {
  struct Keyed {
    std::uint64_t firstBytes;
    Value string;
  };
  runtime.heap.requireRoomBeside(strings.size() * sizeof(Keyed));
  std::vector<Keyed> keyed;
  keyed.reserve(strings.size());
  for (const Value string : strings) {
    const Text text(runtime, string); // Which flattens it, so nothing below allocates.
    std::uint64_t bytes = 0;
    std::memcpy(&bytes, text.view().data(), std::min(sizeof bytes, text.view().size()));
    keyed.push_back({__builtin_bswap64(bytes), string});
  }
  std::sort(keyed.begin(), keyed.end(), [&](const Keyed& a, const Keyed& b) {
    if (a.firstBytes != b.firstBytes) return a.firstBytes < b.firstBytes;
    const Text first(runtime, a.string);
    const Text second(runtime, b.string);
    return first.view() < second.view();
  });
  std::ranges::transform(keyed, strings.begin(), &Keyed::string);
}

} // namespace

void sortItems(Runtime& runtime, List* list) {
  const std::span<Value> items = list->all();
  if (items.size() < 2) return;
  const Types wanted = isString(items[0]) ? types::kString : types::kNumber;
  for (const Value item : items)
    if (!typeOf(item).isWithin(wanted))
      raise(runtime, ErrorId::NotSortable, {},
            "one is " + describeType(runtime, item) + "; sort(less) can order anything");
  wanted == types::kNumber ? sortNumbers(runtime, items) : sortStrings(runtime, items);
}

} // namespace lox
