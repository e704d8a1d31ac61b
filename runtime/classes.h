// Classes, and what they have in common when one declaration runs many times.
//
// Caches and compiled code remember shapes for ever, so a shape must keep no data alive, and a
// declaration in a hot function must not make new ones. A shape therefore belongs to a ClassInfo,
// which is one of two things:
//
//   of one class   That class is pinned, and a shape settles which closure each method is. This is
//                  for the first run of a declaration whose methods capture no data.
//   shared         It serves every class with that name and those functions for methods. An
//                  instance holds its own class in a hidden first field, and the class has the
//                  closures. Such a class dies as any other object does.
//
// A class is completed, and given its ClassInfo, when it is first called or inherited from. One
// with a FixedLayout is completed as soon as it is declared.
#pragma once

#include "runtime/function.h"
#include "runtime/object.h"

#include <deque>
#include <map>
#include <span>
#include <unordered_map>
#include <unordered_set>
#include <vector>

namespace lox {

class Runtime;

struct Method {
  const Symbol* name;
  Function* function;
  std::uint32_t index; // In Class::methods.
};

struct ClassInfo {
  const Symbol* name = nullptr;
  Class* only = nullptr;       // Null if it is shared.
  std::vector<Method> methods; // Inherited and static ones too, in the order of their names' ids.
  Function* initializer = nullptr;
  std::vector<const Symbol*> assigned; // What the methods assign on `this`: a hint for sizes.
  ShapeId instanceShape = 0;           // That of a new instance.
  bool isFixed = false;                // See FixedLayout.

  [[nodiscard]] bool isShared() const { return only == nullptr; }
  [[nodiscard]] const Method* find(const Symbol& method) const;
};

// Every field that the instances of one class will ever have, which a compiler of whole programs
// can know. They then have this one shape from birth, with Value::undefined in each field until it
// is assigned. Generated code must not read such a field through a cache.
struct FixedLayout {
  ShapeId shape; // From Shapes::reserve.
  std::span<Symbol* const> fields;
};

class ClassTable {
public:
  explicit ClassTable(Runtime& runtime) : runtime_(runtime) {}

  // May allocate. A class with a layout must be one that could have a ClassInfo to itself.
  void complete(Class* klass, const FixedLayout* layout = nullptr);

private:
  // How the classes from one declaration and one kind of superclass are completed.
  struct Recipe {
    ClassInfo* info = nullptr;
    // For each method, its place among the class's own and then the superclass's.
    std::vector<std::uint32_t> sources;
  };
  using Origin = std::pair<const void*, const ClassInfo*>; // A declaration, and a superclass's.
  struct HashOrigin {
    std::size_t operator()(Origin origin) const;
  };

  const Recipe& recipeFor(Class* klass, const FixedLayout* layout, Recipe& once);
  ClassInfo& add(ClassInfo info, const FixedLayout* layout);

  Runtime& runtime_;
  std::deque<ClassInfo> infos_;
  std::unordered_set<const void*> declarations_; // Those that have run.
  std::unordered_map<Origin, Recipe, HashOrigin> recipes_;
  // By name and functions, so that a class that inherits from its own earlier self adds none.
  std::map<std::vector<const void*>, ClassInfo*> shared_;
};

// Sets the class's plan for new instances from its ClassInfo, which may have learned more.
void followPlan(const Runtime& runtime, Class* klass);

inline Closure* closureOf(const Class* klass, const Method& method) {
  return as<Closure>(klass->methods->items()[method.index]);
}

// Of an instance whose ClassInfo is shared.
inline Class* hiddenClassOf(Instance* instance) { return as<Class>(instance->fields()[0]); }

// `info` is that of the instance's shape.
inline Class* classOf(Instance* instance, const ClassInfo& info) {
  return info.isShared() ? hiddenClassOf(instance) : info.only;
}

// Empty for a null class.
inline std::span<Value> closuresOf(const Class* klass) {
  if (klass == nullptr || klass->methods == nullptr) return {};
  return {klass->methods->items(), klass->methods->size};
}

} // namespace lox
