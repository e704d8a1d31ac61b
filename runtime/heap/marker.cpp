#include "runtime/heap/marker.h"

namespace lox {

void Marker::drain() {
  for (;;) {
    while (!pending_.empty()) {
      Object* next = pending_.back();
      pending_.pop_back();
      next->scanned = true;
      walk(next);
    }
    if (deferred_.empty()) return;
    const std::span<const Value> rest = deferred_.back();
    deferred_.pop_back();
    values(rest.first(kBatchValues));
    values(rest.subspan(kBatchValues));
  }
}

} // namespace lox
