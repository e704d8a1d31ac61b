// Walks what an object keeps alive, for the collector and for the heap's verifier.
#pragma once

#include "runtime/function.h"
#include "runtime/object.h"
#include "runtime/shapes.h"

namespace lox {

// `Visitor` derives from this, and has `object`, `values` and `interior`. The last is given an
// address inside an object. Here are the references that an object cannot list by itself.
template <class Visitor>
class ReferenceWalk {
public:
  [[gnu::always_inline]] void walk(Object* object) {
    if (Instance::matches(object->shape)) [[likely]]
      return fields(*static_cast<Instance*>(object));
    withLayout(object, [this](auto& layout) { layout.references(visitor()); });
  }

  void value(Value value) {
    if (value.isObject()) visitor().object(value.asObject());
  }
  void captures(Closure& closure) {
    for (const Value each : std::span(closure.captures(), closure.function->captureCount))
      value(each);
  }
  [[gnu::always_inline]] void fields(Instance& instance) {
    for (const Value each : std::span(instance.fields(), shapes_[instance.shape].inlineCount()))
      value(each);
  }

private:
  friend Visitor;
  explicit ReferenceWalk(const Shapes& shapes) : shapes_(shapes) {}

  Visitor& visitor() { return static_cast<Visitor&>(*this); }

  const Shapes& shapes_;
};

} // namespace lox
