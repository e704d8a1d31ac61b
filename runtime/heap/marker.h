// Marks everything reachable from the objects that it is given. It keeps its own stack, so the
// depth of the data does not matter.
#pragma once

#include "runtime/heap/block_space.h"
#include "runtime/heap/references.h"

#include <span>
#include <vector>

namespace lox {

class Marker : public ReferenceWalk<Marker> {
public:
  // Objects already in `pending` are marked, and will be scanned.
  Marker(BlockSpace& space, const Shapes& shapes, std::vector<Object*>& pending)
      : ReferenceWalk(shapes), space_(space), pending_(pending) {}

  void object(Object* object) {
    if (space_.mark(object)) pending_.push_back(object);
  }
  void interior(const void* address) { object(space_.objectAround(address)); }
  void values(std::span<const Value> values) {
    if (values.size() > kBatchValues) return deferred_.push_back(values);
    for (const Value each : values) value(each);
  }

  void drain();

private:
  void drainPending();

  // A long array is marked a batch at a time, so that its items do not all wait on the stack.
  static constexpr std::size_t kBatchValues = 256;

  BlockSpace& space_;
  std::vector<Object*>& pending_;
  std::vector<std::span<const Value>> deferred_; // What each long array has left to mark.
};

} // namespace lox
