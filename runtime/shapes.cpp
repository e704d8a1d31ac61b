#include "runtime/shapes.h"

namespace lox {
namespace {

constexpr std::uint32_t kMaxSearchedFields = 500;
constexpr std::size_t kShapeBytes = 2 * sizeof(Shape); // With the slack of a growing vector.

} // namespace

void Shapes::planInstances(ClassInfo& info, std::uint32_t fields) {
  const std::uint32_t capacity = std::min(fields, kMaxCapacity);
  if (capacity <= shapes_[info.instanceShape].capacity) return;
  const ShapeId empty = add({.info = &info, .capacity = capacity});
  info.instanceShape = info.isShared() ? withField(empty, hiddenClass_) : empty;
}

void Shapes::fixInstances(ClassInfo& info, const FixedLayout& layout) {
  const auto count = static_cast<std::uint32_t>(layout.fields.size());
  ShapeId whole = add({.info = &info, .capacity = std::max(count, 1U)});
  for (const Symbol* field : layout.fields) whole = withField(whole, *field);
  shapes_[layout.shape] = shapes_[whole];
  info.instanceShape = layout.shape;
  info.isFixed = true;
}

ShapeId Shapes::withField(ShapeId id, const Symbol& name) {
  const Shape from = shapes_[id];
  for (ShapeId child = from.firstChild; child != 0; child = shapes_[child].nextSibling)
    if (shapes_[child].lastField == &name) return child;

  const ShapeId child = add({.info = from.info,
                             .lastField = &name,
                             .parent = id,
                             .nextSibling = from.firstChild,
                             .count = from.count + 1,
                             .capacity = from.capacity});
  shapes_[id].firstChild = child;
  if (shapes_[child].spilled()) planInstances(*from.info, from.count + 1);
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
  charge(kShapeBytes);
  shapes_.push_back(shape);
  return static_cast<ShapeId>(shapes_.size() - 1);
}

} // namespace lox
