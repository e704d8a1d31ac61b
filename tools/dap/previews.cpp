#include "tools/dap/previews.h"

#include "frontend/utf8.h"
#include "runtime/map.h"
#include "runtime/operations.h"
#include "runtime/printing.h"
#include "tools/dap/literal.h"

#include <algorithm>

namespace lox::tools::dap {
namespace {

using bytecode::NamedValue;

constexpr std::size_t kStringBytes = 10'000;
constexpr std::size_t kInnerStringBytes = 80;
constexpr std::size_t kPreviewedItems = 10;

std::string quotedUpTo(Runtime& runtime, Value string, std::size_t limit) {
  const Text text(runtime, string);
  const std::string_view bytes = text.view();
  if (bytes.size() <= limit) return literalOf(bytes);
  while (limit > 0 && continuesCharacter(bytes[limit])) --limit;
  return literalOf(bytes.substr(0, limit)) + "...";
}

// Shows nothing of what is inside.
std::string briefly(Runtime& runtime, Value value, std::size_t stringBytes) {
  if (isString(value)) return quotedUpTo(runtime, value, stringBytes);
  if (itemCountOf(value).value_or(0) > 0) return is<List>(value) ? "[...]" : "{...}";
  return quoted(runtime, value);
}

std::string listed(Runtime& runtime, std::span<const NamedValue> first, std::size_t total,
                   bool withNames) {
  std::string text;
  for (const auto& [name, value] : first) {
    if (!text.empty()) text += ", ";
    if (withNames) text += name + ": ";
    text += briefly(runtime, value, kInnerStringBytes);
  }
  return first.size() < total ? text + ", ..." : text;
}

// Keys can differ and look alike, as two instances do, and a client needs names that differ.
std::string nameOfKey(Runtime& runtime, Value key, std::size_t index) {
  const bool isPlain = isString(key) ? lengthOf(key) <= kInnerStringBytes : !key.isObject();
  const std::string name = briefly(runtime, key, kInnerStringBytes);
  return isPlain ? name : name + " #" + std::to_string(index);
}

} // namespace

std::optional<std::size_t> itemCountOf(Value value) {
  if (is<List>(value)) return as<List>(value)->size;
  if (is<Map>(value)) return as<Map>(value)->size;
  return std::nullopt;
}

std::vector<NamedValue> itemsOf(Runtime& runtime, Value collection, Page page) {
  const std::size_t size = itemCountOf(collection).value_or(0);
  const std::size_t start = std::min(page.start, size);
  const std::size_t end = start + std::min(page.count, size - start);
  std::vector<NamedValue> items;
  if (is<List>(collection)) {
    for (std::size_t at = start; at < end; ++at)
      items.push_back({std::to_string(at), as<List>(collection)->items[at]});
    return items;
  }
  auto* map = as<Map>(collection);
  std::uint32_t entry = 0;
  for (std::size_t at = 0; at < end; ++at, ++entry) {
    entry = nextLiveEntry(map, entry);
    if (at < start) continue;
    const Value key = keyOfEntry(map, entry);
    items.push_back({nameOfKey(runtime, key, at), mapGet(runtime, map, key)});
  }
  return items;
}

std::vector<NamedValue> fieldsOf(Runtime& runtime, Value instance) {
  std::vector<NamedValue> fields;
  const ShapeId own = instance.asObject()->shape;
  for (ShapeId shape = own; runtime.shapes[shape].lastField != nullptr;
       shape = runtime.shapes[shape].parent) {
    const Symbol& name = *runtime.shapes[shape].lastField;
    if (name.text.empty()) continue; // It holds the class.
    const Property property = *lookUp(runtime, own, name, Access::Get);
    fields.push_back({std::string(name.text), readField(as<Instance>(instance), property)});
  }
  std::ranges::reverse(fields);
  return fields;
}

std::string previewOf(Runtime& runtime, Value value) {
  if (const auto count = itemCountOf(value)) {
    const std::string inside = listed(runtime, itemsOf(runtime, value, {0, kPreviewedItems}),
                                      *count, /*withNames=*/is<Map>(value));
    return is<Map>(value) ? '{' + inside + '}' : '[' + inside + ']';
  }
  if (!is<Instance>(value)) return briefly(runtime, value, kStringBytes);
  const std::vector<NamedValue> fields = fieldsOf(runtime, value);
  const std::span first = std::span(fields).first(std::min(fields.size(), kPreviewedItems));
  return std::string(runtime.shapes[value.asObject()->shape].info->name->text) + " {" +
         listed(runtime, first, fields.size(), /*withNames=*/true) + '}';
}

} // namespace lox::tools::dap
