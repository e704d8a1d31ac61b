#include "runtime/library/state.h"

#include "runtime/hash.h"
#include "runtime/operations.h"

#include <bit>
#include <chrono>

#include <unistd.h>

namespace lox {

void RandomNumbers::seed(double number) {
  // -0 is 0, and the sign of a NaN depends on how it was computed.
  state_ = std::isnan(number) ? 1 : std::bit_cast<std::uint64_t>(number + 0.0);
}

double RandomNumbers::next() {
  if (!state_)
    state_ = mixBits(std::chrono::system_clock::now().time_since_epoch().count()) + getpid();
  std::uint64_t bits = *state_ += kHashMultiplier;
  bits = (bits ^ (bits >> 30)) * 0xBF58'476D'1CE4'E5B9;
  bits = (bits ^ (bits >> 27)) * 0x94D0'49BB'1331'11EB;
  bits ^= bits >> 31;
  constexpr int kSpareBits = 64 - std::numeric_limits<double>::digits;
  return static_cast<double>(static_cast<std::int64_t>(bits >> kSpareBits)) * 0x1p-53;
}

Closure* LibraryState::closureOf(Runtime& runtime, const NativeInfo& native) {
  for (const auto& [known, closure] : compiled_)
    if (known == &native) return closure;
  Closure* closure = makeClosure(runtime, compile(native));
  runtime.heap.pin(closure);
  return compiled_.emplace_back(&native, closure).second;
}

} // namespace lox
