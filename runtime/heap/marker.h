// Marks everything reachable from the objects that it is given. It keeps its own stack, so the
// depth of the data does not matter.
#pragma once

#include "runtime/heap/block_space.h"

#include <span>
#include <vector>

namespace lox {

class Shapes;

class Marker {
public:
  // Objects already in `pending` are marked, and will be scanned.
  Marker(BlockSpace& space, const Shapes& shapes, std::vector<Object*>& pending)
      : space_(space), shapes_(shapes), pending_(pending) {}

  void mark(Object* object) {
    if (!space_.mark(object)) return;
    __builtin_prefetch(object, 1);
    pending_.push_back(object);
  }
  void mark(Value value) {
    if (value.isObject()) mark(value.asObject());
  }
  void drain();

private:
  void mark(std::span<const Value> values) {
    for (const Value value : values) mark(value);
  }
  void scan(Object* object);
  void scanClass(Class* klass);

  BlockSpace& space_;
  const Shapes& shapes_;
  std::vector<Object*>& pending_;
  std::vector<std::span<const Value>> arrays_; // The items that each has left to mark.
};

} // namespace lox
