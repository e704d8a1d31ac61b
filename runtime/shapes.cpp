#include "runtime/shapes.h"

#include "runtime/heap/heap.h"

namespace lox {

namespace {

constexpr std::uint32_t kMaxSearchedFields = 500;

// With the allocator's overhead, and the slack of a growing vector.
constexpr std::size_t kClassBytes = 384;
constexpr std::size_t kMethodBytes = 64;
constexpr std::size_t kShapeBytes = 2 * sizeof(Shape);

} // namespace

void Shapes::charge(ClassInfo& info, std::size_t bytes) {
  info.bytes += bytes;
  bytes_ += bytes;
}

void Shapes::chargeMethods(ClassInfo& info, std::size_t count) {
  charge(info, count * kMethodBytes);
}

ClassInfo& Shapes::addClass(const Symbol& name) {
  ClassInfo& info = *classes_.emplace_back(std::make_unique<ClassInfo>());
  info.name = &name;
  charge(info, kClassBytes);
  return info;
}

void Shapes::planInstances(Class& klass) {
  // A class whose methods set no field is usually a record that others fill in.
  constexpr std::uint32_t kRecordCapacity = 3;
  const auto expected = static_cast<std::uint32_t>(klass.info->expectedFields.size());
  const std::uint32_t wanted = expected == 0 ? kRecordCapacity : expected;
  const std::uint32_t capacity = std::min(std::max(wanted, klass.info->mostFields), kMaxCapacity);
  if (klass.instanceShape != 0 && capacity == shapes_[klass.instanceShape].capacity) return;
  klass.instanceShape = add({.klass = &klass, .capacity = capacity});
  klass.instanceBytes = sizeof(Instance) + capacity * sizeof(Value);
}

ShapeId Shapes::withField(ShapeId id, const Symbol& name) {
  const Shape from = shapes_[id];
  for (ShapeId child = from.firstChild; child != 0; child = shapes_[child].nextSibling)
    if (shapes_[child].lastField == &name) return child;

  const ShapeId child = add({.klass = from.klass,
                             .lastField = &name,
                             .parent = id,
                             .nextSibling = from.firstChild,
                             .count = from.count + 1,
                             .capacity = from.capacity});
  shapes_[id].firstChild = child;
  if (shapes_[child].spilled()) {
    std::uint32_t& mostFields = from.klass->info->mostFields;
    mostFields = std::max(mostFields, from.count + 1);
    planInstances(*from.klass);
  }
  return child;
}

std::optional<std::uint32_t> Shapes::indexOf(ShapeId id, const Symbol& name) {
  if (shapes_[id].count > kMaxSearchedFields) {
    // An instance that is gaining fields extends the table instead of starting another.
    if (id != wide_ && shapes_[id].parent != wide_) {
      wideFields_.clear();
      wide_ = 0;
    }
    for (ShapeId at = id; at != wide_ && shapes_[at].count > 0; at = shapes_[at].parent)
      wideFields_[shapes_[at].lastField] = shapes_[at].count - 1;
    wide_ = id;
    const auto found = wideFields_.find(&name);
    return found == wideFields_.end() ? std::nullopt : std::optional(found->second);
  }
  for (; id != 0; id = shapes_[id].parent)
    if (shapes_[id].lastField == &name) return shapes_[id].count - 1;
  return std::nullopt;
}

ShapeId Shapes::add(const Shape& shape) {
  if (freeIds_.empty()) {
    freeIds_.push_back(static_cast<ShapeId>(shapes_.size()));
    shapes_.emplace_back();
  }
  const ShapeId id = freeIds_.back();
  freeIds_.pop_back();
  shapes_[id] = shape;
  shape.klass->info->shapes.push_back(id);
  charge(*shape.klass->info, kShapeBytes);
  return id;
}

bool Shapes::forgetDeadClasses(const Heap& heap) {
  const auto forgotten = std::erase_if(classes_, [&](const std::unique_ptr<ClassInfo>& info) {
    if (heap.isMarked(info->klass)) return false;
    bytes_ -= info->bytes;
    for (const ShapeId id : info->shapes) shapes_[id] = {};
    freeIds_.insert(freeIds_.end(), info->shapes.begin(), info->shapes.end());
    return true;
  });
  if (forgotten > 0) wide_ = 0; // Its id may be used again.
  return forgotten > 0;
}

} // namespace lox
