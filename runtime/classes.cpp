#include "runtime/classes.h"

#include "runtime/hash.h"
#include "runtime/list.h"
#include "runtime/runtime.h"

#include <algorithm>
#include <set>

namespace lox {
namespace {

// A class whose methods set no field is usually a record that others fill in.
constexpr std::uint32_t kRecordCapacity = 3;

// Roughly what these take outside the heap.
constexpr std::size_t kInfoBytes = 256;
constexpr std::size_t kMethodBytes = 48;

const ClassInfo* infoOf(const Class* klass) { return klass != nullptr ? klass->info : nullptr; }

// Declarations with no methods differ in nothing that matters but their names.
const void* declarationOf(const Class* klass) {
  const std::span<Value> own = closuresOf(klass);
  return own.empty() ? static_cast<const void*>(klass->name) : as<Closure>(own[0])->function;
}

bool isPinned(const Class* klass) { return klass->info != nullptr && !klass->info->isShared(); }

bool keepsNoData(Class* klass) {
  const auto isHarmless = [&](Value value) {
    return !value.isObject() || value.asObject() == klass ||
           (is<Class>(value) && isPinned(as<Class>(value)));
  };
  const auto capturesNoData = [&](Value method) {
    auto* closure = as<Closure>(method);
    return std::ranges::all_of(std::span(closure->captures(), closure->function->captureCount),
                               isHarmless);
  };
  return (klass->superclass == nullptr || isPinned(klass->superclass)) &&
         std::ranges::all_of(closuresOf(klass), capturesNoData);
}

// Lists the methods, and says in `sources` where each comes from.
ClassInfo describe(Symbols& symbols, const Class* klass, std::vector<std::uint32_t>& sources) {
  const std::span<Value> own = closuresOf(klass);
  std::map<std::uint32_t, Method> byName;
  if (const ClassInfo* parent = infoOf(klass->superclass))
    for (const auto [name, function, index] : parent->methods)
      byName[name->id] = {name, function, static_cast<std::uint32_t>(own.size()) + index};
  for (std::uint32_t at = 0; at < own.size(); ++at) {
    Function* function = as<Closure>(own[at])->function;
    Symbol& plain = symbols[function->name];
    const Symbol& name =
        function->role == Function::Role::StaticMethod ? symbols.staticName(plain) : plain;
    byName[name.id] = {&name, function, at};
  }

  ClassInfo info;
  info.name = klass->name;
  info.initializer = klass->initializer != nullptr ? klass->initializer->function : nullptr;
  std::set<const Symbol*> fields;
  for (auto [id, method] : byName) {
    sources.push_back(std::exchange(method.index, static_cast<std::uint32_t>(sources.size())));
    info.methods.push_back(method);
    fields.insert(method.function->fields.begin(), method.function->fields.end());
  }
  // A method that this one overrides may still run, through `super`.
  if (const ClassInfo* parent = infoOf(klass->superclass))
    fields.insert(parent->assigned.begin(), parent->assigned.end());
  info.assigned.assign(fields.begin(), fields.end());
  return info;
}

} // namespace

const Method* ClassInfo::find(const Symbol& method) const {
  const auto found = std::ranges::lower_bound(methods, method.id, {},
                                              [](const Method& each) { return each.name->id; });
  return found != methods.end() && found->name == &method ? &*found : nullptr;
}

std::size_t ClassTable::HashOrigin::operator()(Origin origin) const {
  return mixBits(addressOf(origin.first) + 3 * addressOf(origin.second));
}

ClassInfo& ClassTable::add(ClassInfo info, const FixedLayout* layout) {
  ClassInfo& added = infos_.emplace_back(std::move(info));
  Shapes& shapes = runtime_.shapes;
  shapes.charge(kInfoBytes + added.methods.size() * kMethodBytes);
  const auto expected = static_cast<std::uint32_t>(added.assigned.size());
  if (layout != nullptr)
    shapes.fixInstances(added, *layout);
  else
    shapes.planInstances(added,
                         (expected != 0 ? expected : kRecordCapacity) + (added.isShared() ? 1 : 0));
  return added;
}

// The recipe for a class that has its ClassInfo to itself is needed only once.
const ClassTable::Recipe& ClassTable::recipeFor(Class* klass, const FixedLayout* layout,
                                                Recipe& once) {
  const Origin origin{declarationOf(klass), infoOf(klass->superclass)};
  if (const auto known = recipes_.find(origin); known != recipes_.end() && layout == nullptr)
    return known->second;

  ClassInfo info = describe(runtime_.symbols, klass, once.sources);
  if (layout != nullptr || (declarations_.insert(origin.first).second && keepsNoData(klass))) {
    runtime_.heap.pin(info.only = klass);
    once.info = &add(std::move(info), layout);
    return once;
  }
  std::vector<const void*> identity{info.name};
  for (const Method& method : info.methods) identity.push_back(method.function);
  ClassInfo*& shared = shared_[std::move(identity)];
  if (shared == nullptr) shared = &add(std::move(info), nullptr);
  runtime_.shapes.charge(kInfoBytes);
  once.info = shared;
  return recipes_[origin] = std::move(once);
}

void ClassTable::complete(Class* klass, const FixedLayout* layout) {
  // The one step that can fail comes first, so that the class is complete or is as it was.
  const std::span<Value> own = closuresOf(klass);
  const std::span<Value> inherited = closuresOf(klass->superclass);
  const std::size_t most = own.size() + inherited.size();
  Array* methods = most != 0 ? makeArray(runtime_, most) : nullptr;

  Recipe once;
  const Recipe& recipe = recipeFor(klass, layout, once);
  if (methods != nullptr)
    for (const std::uint32_t from : recipe.sources)
      methods->items()[methods->size++] =
          from < own.size() ? own[from] : inherited[from - own.size()];
  klass->methods = methods;
  klass->superclass = nullptr;
  klass->info = recipe.info;
  runtime_.heap.written(klass);
  followPlan(runtime_, klass);
}

void followPlan(const Runtime& runtime, Class* klass) {
  klass->instanceShape = klass->info->instanceShape;
  klass->instanceBytes = runtime.shapes[klass->instanceShape].instanceBytes();
}

} // namespace lox
