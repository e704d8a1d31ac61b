#include "runtime/heap/heap_verifier.h"

#include "runtime/heap/references.h"

#include <algorithm>

namespace lox {
namespace {

class HeapVerifier : public ReferenceWalk<HeapVerifier> {
public:
  HeapVerifier(const BlockSpace& space, const Shapes& shapes)
      : ReferenceWalk(shapes), space_(space), shapes_(shapes) {}

  std::optional<std::string> run() {
    for (const Block& block : space_.blocks()) {
      std::size_t marked = 0;
      for (std::size_t at = 0; block.marked != 0 && at < kBlockBytes; at += kWordBytes, ++marked) {
        at = space_.nextMarked(block, at);
        if (at == kBlockBytes) break;
        check(reinterpret_cast<Object*>(space_.start(block) + at));
        if (fault_) return fault_;
      }
      if (marked != block.marked) return "a block has miscounted its marks";
    }
    return std::nullopt;
  }

  void object(Object* target) {
    require(space_.find(addressOf(target)) == target && space_.isMarked(target),
            "refers to an object that is not marked");
  }
  void interior(const void* address) {
    const Object* around = space_.find(addressOf(address));
    require(around != nullptr && space_.isMarked(around), "has storage that is not marked");
  }
  void values(std::span<const Value> values) {
    for (const Value each : values) value(each);
  }

private:
  void require(bool holds, std::string_view fault) {
    if (holds || fault_) return;
    fault_ = "an object of the kind '" + std::string(infoOf(current_->kind()).name) + "' ";
    *fault_ += fault;
  }

  void check(Object* object) {
    if (!shapes_.exists(object->shape)) {
      fault_ = "a marked cell has no valid shape";
      return;
    }
    current_ = object;
    require(object->scanned, "is marked, but the barrier takes it for young");
    if (List::matches(object->shape)) checkList(*static_cast<List*>(object));
    if (!fault_) walk(object);
    if (!fault_ && Instance::matches(object->shape)) checkFields(*static_cast<Instance*>(object));
  }

  void checkList(const List& list) {
    require(list.size <= list.capacity, "has more items than room");
    require(list.contents != Contents::NotAList, "does not say what it holds");
    if (list.contents == Contents::Numbers)
      require(std::ranges::all_of(list.all(), &Value::isNumber), "should hold only numbers");
  }

  void checkFields(Instance& instance) {
    const Shape& layout = shapes_[instance.shape];
    if (layout.info->isShared())
      require(is<Class>(instance.fields()[0]) && hiddenClassOf(&instance)->info == layout.info,
              "does not hold its class");
    const std::uint32_t firstSpilled = layout.spilled() ? layout.capacity - 1 : layout.count;
    const Value spill = layout.spilled() ? instance.fields()[firstSpilled] : Value::nil();
    if (layout.spilled())
      require(is<Array>(spill) && as<Array>(spill)->size == layout.count - firstSpilled,
              "has spilled fields that do not match its shape");
    for (const Shape* shape = &layout; shape->count > 0 && !fault_;
         shape = &shapes_[shape->parent]) {
      if (!shape->lastField->fieldsAreNumbers) continue;
      const std::uint32_t index = shape->count - 1;
      const Value field = index < firstSpilled ? instance.fields()[index]
                                               : as<Array>(spill)->items()[index - firstSpilled];
      require(field.isNumber(), "has a field that should hold only numbers");
    }
  }

  const BlockSpace& space_;
  const Shapes& shapes_;
  const Object* current_ = nullptr;
  std::optional<std::string> fault_;
};

} // namespace

std::optional<std::string> findHeapFault(const BlockSpace& space, const Shapes& shapes) {
  return HeapVerifier(space, shapes).run();
}

} // namespace lox
