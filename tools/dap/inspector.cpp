#include "tools/dap/inspector.h"

#include "runtime/list.h"
#include "runtime/printing.h"
#include "tools/dap/previews.h"

#include <utility>

namespace lox::tools::dap {
namespace {

// Looking may fill the heap, which must not become the way that the program ended.
auto withoutEndingProgram(Runtime& runtime, auto look) {
  Outcome programs = runtime.outcome;
  try {
    return look();
  } catch (const Stop&) {
    throw Refusal(std::exchange(runtime.outcome, std::move(programs)).message);
  }
}

} // namespace

Inspector::Inspector(Runtime& runtime, const bytecode::Debugger& debugger)
    : runtime_(runtime), debugger_(debugger), alive_(makeEmptyList(runtime)) {
  runtime.heap.pin(alive_);
}

void Inspector::forget() {
  first_ += parents_.size();
  parents_.clear();
  known_.clear();
  alive_->size = 0;
}

Reference Inspector::add(Parent parent) {
  parents_.push_back(std::move(parent));
  return first_ + parents_.size() - 1;
}

Reference Inspector::referenceTo(Value object) {
  if (const auto found = known_.find(object.asObject()); found != known_.end())
    return found->second;
  append(runtime_, alive_, object);
  return known_[object.asObject()] = add(object);
}

std::vector<Scope> Inspector::scopesOf(const bytecode::ActiveCall& call) {
  std::vector<Scope> scopes{{"Locals", add([this, call] { return debugger_.locals(call); }), true}};
  if (!debugger_.captures(call).empty())
    scopes.push_back({"Captures", add([this, call] { return debugger_.captures(call); })});
  scopes.push_back({"Globals", add([this, call] { return debugger_.globals(*call.place.file); })});
  return scopes;
}

Inspector::Values Inspector::namedChildrenOf(const Parent& parent) const {
  const Value* value = std::get_if<Value>(&parent);
  if (value == nullptr) return std::get<std::function<Values()>>(parent)();
  if (is<Instance>(*value)) return fieldsOf(runtime_, *value);
  if (is<Closure>(*value)) return debugger_.captures(as<Closure>(*value));
  if (is<BoundMethod>(*value)) return {{"this", as<BoundMethod>(*value)->receiver}};
  return {};
}

Variable Inspector::variableOf(const bytecode::NamedValue& named) {
  const Value value = named.value;
  const std::optional<std::size_t> items = itemCountOf(value);
  const bool expands = items ? *items > 0 : !namedChildrenOf(value).empty();
  return {named.name, previewOf(runtime_, value), typeName(value), expands ? referenceTo(value) : 0,
          items};
}

Variable Inspector::describe(Value value) {
  return withoutEndingProgram(runtime_, [&] { return variableOf({{}, value}); });
}

std::vector<Variable> Inspector::childrenOf(Reference parent, Children wanted, Page page) {
  if (parent < first_ || parent - first_ >= parents_.size())
    throw Refusal("There is no such reference. Each lasts until the program goes on.");
  return withoutEndingProgram(runtime_, [&] {
    const Value* object = std::get_if<Value>(&parents_[parent - first_]);
    const bool hasItems = object != nullptr && itemCountOf(*object).has_value();
    std::vector<Variable> variables;
    if (wanted == (hasItems ? Children::Named : Children::Items)) return variables;
    const Values children = hasItems ? itemsOf(runtime_, *object, std::exchange(page, {}))
                                     : namedChildrenOf(parents_[parent - first_]);
    for (std::size_t at = page.start; at < children.size() && at - page.start < page.count; ++at)
      variables.push_back(variableOf(children[at]));
    return variables;
  });
}

} // namespace lox::tools::dap
