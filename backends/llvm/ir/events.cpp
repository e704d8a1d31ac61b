// An event is its kind, a byte that says which other parts it has, and those that it has. A number
// takes seven bits of each byte, and the eighth says whether more follow.
#include "backends/llvm/ir/events.h"

namespace lox::jit {
namespace {

enum Part : std::uint8_t { kOp = 1, kNumber = 2, kVariable = 4, kName = 8, kPosition = 16 };

constexpr unsigned kDigitBits = 7;
constexpr std::uint8_t kMore = 1U << kDigitBits;

} // namespace

std::uint8_t* writeEvent(std::uint8_t* end, const Event& event) {
  const auto put = [&](std::uint64_t number) {
    for (; number >= kMore; number >>= kDigitBits)
      *end++ = static_cast<std::uint8_t>(number) | kMore;
    *end++ = static_cast<std::uint8_t>(number);
  };
  const unsigned parts = (event.op != Event().op ? kOp : 0) | (event.number != 0 ? kNumber : 0) |
                         (event.variable != 0 ? kVariable : 0) |
                         (event.name != nullptr ? kName : 0) |
                         (event.position.line != 0 ? kPosition : 0);
  put(static_cast<std::uint8_t>(event.kind));
  put(parts);
  if ((parts & kOp) != 0) put(static_cast<std::uint8_t>(event.op));
  if ((parts & kNumber) != 0) put(event.number);
  if ((parts & kVariable) != 0) put(event.variable);
  if ((parts & kName) != 0) put(event.name->id);
  if ((parts & kPosition) != 0)
    for (const std::uint32_t part :
         {event.position.offset, event.position.length, event.position.line})
      put(part);
  return end;
}

Event takeEvent(std::span<const std::uint8_t>& bytes, const Symbols& symbols) {
  const auto take = [&] {
    std::uint64_t number = 0;
    for (unsigned shift = 0;; shift += kDigitBits) {
      const std::uint8_t byte = bytes.front();
      bytes = bytes.subspan(1);
      number |= std::uint64_t{byte & (kMore - 1U)} << shift;
      if (byte < kMore) return number;
    }
  };
  const auto takeHalf = [&] { return static_cast<std::uint32_t>(take()); };
  Event event{static_cast<Event::Kind>(take())};
  const std::uint64_t parts = take();
  if ((parts & kOp) != 0) event.op = static_cast<Op>(take());
  if ((parts & kNumber) != 0) event.number = take();
  if ((parts & kVariable) != 0) event.variable = takeHalf();
  if ((parts & kName) != 0) event.name = symbols.all()[take()];
  if ((parts & kPosition) != 0) event.position = {takeHalf(), takeHalf(), takeHalf()};
  return event;
}

} // namespace lox::jit
