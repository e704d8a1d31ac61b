#include "runtime/heap/marker.h"

#include <array>

namespace lox {

// An object waits in a short queue between being fetched and being scanned, so that the misses of
// several overlap.
void Marker::drainPending() {
  constexpr std::size_t kQueueLength = 8;
  std::array<Object*, kQueueLength> queue{};
  std::size_t added = 0;
  for (std::size_t taken = 0;; ++taken) {
    for (; added - taken < kQueueLength && !pending_.empty(); pending_.pop_back())
      __builtin_prefetch(queue[added++ % kQueueLength] = pending_.back(), 1);
    if (taken == added) return;
    Object* next = queue[taken % kQueueLength];
    next->scanned = true;
    walk(next);
  }
}

void Marker::drain() {
  for (;;) {
    drainPending();
    if (deferred_.empty()) return;
    const std::span<const Value> rest = deferred_.back();
    deferred_.pop_back();
    values(rest.first(kBatchValues));
    values(rest.subspan(kBatchValues));
  }
}

} // namespace lox
