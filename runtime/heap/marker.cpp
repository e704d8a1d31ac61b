#include "runtime/heap/marker.h"

#include "runtime/function.h"
#include "runtime/shapes.h"

namespace lox {

void Marker::drain() {
  // A long array is marked a slice at a time, so that its items do not all wait on the stack.
  constexpr std::size_t kSliceItems = 256;
  for (;;) {
    while (!pending_.empty()) {
      Object* object = pending_.back();
      pending_.pop_back();
      scan(object);
    }
    if (arrays_.empty()) return;
    std::span<const Value>& rest = arrays_.back();
    const std::size_t count = std::min(rest.size(), kSliceItems);
    mark(rest.first(count));
    rest = rest.subspan(count);
    if (rest.empty()) arrays_.pop_back();
  }
}

[[gnu::always_inline]] inline void Marker::scan(Object* object) {
  object->scanned = 1;
  if (Instance::matches(object->shape)) [[likely]] {
    const Shape& shape = shapes_[object->shape];
    mark(shape.klass);
    return mark({static_cast<Instance*>(object)->fields(), shape.inlineCount()});
  }
  switch (object->kind()) {
  case Kind::Rope:
    mark(static_cast<Rope*>(object)->left);
    return mark(static_cast<Rope*>(object)->right);
  case Kind::Cell: return mark(static_cast<Cell*>(object)->value);
  case Kind::Closure: {
    auto* closure = static_cast<Closure*>(object);
    return mark({closure->captures(), closure->function->captureCount});
  }
  case Kind::BoundMethod:
    mark(static_cast<BoundMethod*>(object)->receiver);
    return mark(static_cast<BoundMethod*>(object)->method);
  case Kind::Class: return scanClass(static_cast<Class*>(object));
  case Kind::Array: {
    auto* array = static_cast<Array*>(object);
    arrays_.emplace_back(array->items(), array->size);
    return;
  }
  case Kind::List: return mark(static_cast<List*>(object)->array);
  case Kind::Map:
    mark(static_cast<Map*>(object)->entries);
    return mark(static_cast<Map*>(object)->index);
  case Kind::Literal:
  case Kind::String:
  case Kind::Native:
  case Kind::Bytes:
  case Kind::Instance: return;
  }
}

void Marker::scanClass(Class* klass) {
  for (const auto& [name, method] : klass->info->methods) mark(method);
}

} // namespace lox
