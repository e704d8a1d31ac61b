// The words of any object, which may be virtual, a constant, or remembered.
#include "backends/llvm/optimiser/lower/lowering.h"

#include "backends/llvm/support/layout.h"

namespace lox::jit::lower {
namespace {

std::size_t wordAt(std::int64_t offset) {
  return (static_cast<std::size_t>(offset) - sizeof(Object)) / sizeof(Value);
}

} // namespace

Val create(Context& c, Fact fact, std::size_t bytes, llvm::ArrayRef<Val> words) {
  return c.flow.create({.fact = fact,
                        .bytes = static_cast<std::uint32_t>(bytes),
                        .words = {words.begin(), words.end()},
                        .origin = c.at.point(),
                        .site = &c.at.site(),
                        .siteAddress = c.at.siteAddress()});
}

Ir hasShape(Context& c, Val value, Odds ofObject, llvm::function_ref<Ir(Ir shape)> test) {
  Builder& b = c.b;
  Ir bits = c.flow.boxed(value);
  const auto passes = [&] {
    return test(b.load32({bits, layout::kShape, alias::kFixed}, b.here()));
  };
  if (c.flow.factOf(value).is(types::kObject)) return passes();
  return b.both(b.isObject(bits), ofObject, passes);
}

Val loadWord(Context& c, Val object, std::int64_t offset, Alias alias, Fact fact) {
  if (const VirtualObject* unborn = c.flow.virtualOf(object)) return unborn->words[wordAt(offset)];
  const auto known = Flow::constantOf(object);
  if (alias == alias::kFixed && known && (is<Closure>(*known) || is<BoundMethod>(*known)))
    return c.flow.constant(trailing<Value>(known->asObject())[wordAt(offset)]);

  const Location location{alias, c.flow.boxed(object), c.b.integer(offset)};
  if (const Val* value = c.flow.state.recall(location)) return *value;
  // Code that reads a cell is given nothing else.
  const Proof proof = alias == alias::kCells ? nullptr : c.flow.proofOf(object);
  const Val value = c.flow.define(c.b.load({location.base, offset, alias}, proof), fact);
  c.flow.remember(location, value);
  return value;
}

void storeWord(Context& c, Val object, std::int64_t offset, Alias alias, Val value) {
  if (VirtualObject* unborn = c.flow.virtualOf(object);
      unborn != nullptr && !c.flow.reaches(value, object.object)) {
    unborn->words.resize(std::max(unborn->words.size(), wordAt(offset) + 1));
    unborn->words[wordAt(offset)] = c.flow.current(value);
    return;
  }
  Ir base = c.flow.boxed(object);
  c.b.store({base, offset, alias}, c.flow.boxed(value));
  barrier(c, base, value);
  c.flow.remember({alias, base, c.b.integer(offset)}, value);
}

void barrier(Context& c, Ir object, Val stored) {
  if (c.flow.factOf(stored).mayBe(types::kObject))
    c.b.barrier(object, c.flow.boxed(stored), c.at.siteAddress());
}

} // namespace lox::jit::lower
