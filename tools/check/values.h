// What an expression's value is, where the declarations alone say so.
#pragma once

#include "tools/check/program.h"

#include <span>
#include <string>

namespace lox {
struct NativeInfo;
} // namespace lox

namespace lox::check {

struct Known {
  enum class Kind : std::uint8_t { Nothing, Builtin, Native, Function, Class, Instance };

  Kind kind = Kind::Nothing;
  Id id = kNoId; // The function or the class.
  Types types{}; // Of a built-in value.
  const NativeInfo* native = nullptr;
  bool mayBeSubclass = false; // It is `this`, or a method that was found on `this`.
};

enum class Belief : std::uint8_t {
  Certain, // For warnings: a variable or field that is ever assigned may hold anything.
  Likely,  // For editors: it holds what it was first given.
};

class Values {
public:
  Values(const Program& program, Belief belief)
      : program_(program), index_(program.index()), belief_(belief) {}

  [[nodiscard]] Known of(Id expression) const;
  // The native that a global is until the program defines it, or null.
  [[nodiscard]] const NativeInfo* nativeNamed(std::string_view name) const;

  // For an expression that is a property: the value whose members it is looked up in.
  [[nodiscard]] Known receiverOf(const Expression& property) const;
  // The declarations that an instance or class has, its own before those that it inherits.
  [[nodiscard]] std::vector<Id> membersOf(const Known& receiver) const;
  // Null if a superclass is not known. A class with no `init` has one with no parameters.
  [[nodiscard]] const Function* initializerOf(Id theClass) const;

private:
  // Definitions may form a cycle, so each question gets a number of steps.
  struct Fuel {
    int steps = 200;
  };

  Known of(Id expression, Fuel& fuel) const;
  Known variable(const Expression& expression, Fuel& fuel) const;
  Known property(const Expression& expression, Fuel& fuel) const;
  Known receiverOf(const Expression& property, Fuel& fuel) const;
  // The class and its superclasses, which end with kNoId if one is not known.
  std::vector<Id> lineageOf(Id theClass, Fuel& fuel) const;

  const Program& program_;
  const Index& index_;
  Belief belief_;
};

[[nodiscard]] std::span<const NativeInfo> nativesOf(Dialect dialect);
// Empty unless it is a list, a map or a string.
[[nodiscard]] std::span<const NativeInfo> builtinMethodsOf(const Known& receiver);

// As in "area(width, height)".
[[nodiscard]] std::string signatureOf(std::string_view name, const Function& function);

} // namespace lox::check
