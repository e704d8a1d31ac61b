// What a program declares, and what each name in it means: the facts that warnings and editors
// need.
//
// Spans are those of events, so one range of offsets covers the main file and all its imports.
#pragma once

#include "frontend/span.h"
#include "runtime/types.h"

#include <cstdint>
#include <string_view>
#include <vector>

namespace lox {
struct Module;
} // namespace lox

namespace lox::check {

// A place in one of the Index's tables.
using Id = std::uint32_t;
inline constexpr Id kNoId = UINT32_MAX;

constexpr std::uint32_t endOf(Span span) { return span.offset + span.length; }
// Either end counts, as it does for a cursor.
constexpr bool touches(Span span, std::uint32_t offset) {
  return span.offset <= offset && offset <= endOf(span);
}

// What several mentions have in common. All properties of one name are one symbol, since any
// object may arrive anywhere.
struct Symbol {
  enum class Kind : std::uint8_t { Local, Global, Property, Alias };

  Kind kind = Kind::Local;
  std::string_view name;
  std::string_view qualifier; // Of the file that a global or an alias belongs to.
  std::vector<Id> declarations;
  bool isRead = false;
  bool isAssigned = false;
  Span scope; // Of a local: from its name to the end of its block.
};

enum class Role : std::uint8_t {
  Variable,
  Parameter,
  Item,   // The variable of a `for (var x in xs)`,
  Caught, // or of a `catch`.
  Function,
  Class,
  Method,
  StaticMethod,
  Field, // Its first assignment in each class, or the very first wherever that is.
  Alias,
};

// Whether a caller or the syntax gives the variable its value, wanted or not.
constexpr bool isGiven(Role role) {
  return role == Role::Parameter || role == Role::Item || role == Role::Caught;
}

struct Declaration {
  Role role = Role::Variable;
  Id symbol = kNoId;
  Span name{};
  Span extent{};
  Id value = kNoId;               // An expression.
  Id owner = kNoId;               // The class of a member.
  const Module* module = nullptr; // What an alias names.
};

struct Mention {
  enum class Use : std::uint8_t { Declare, Read, Write };

  Span span;
  Id symbol = kNoId;
  Use use = Use::Read;
  Id expression = kNoId; // The variable or property, if it is read or written.
};

// As much of an expression as may tell what its value is. kNoId stands for any other.
struct Expression {
  enum class Kind : std::uint8_t {
    Literal,    // Of `types`.
    Function,   // `subject` is a function,
    Class,      // a class,
    This,       // the class around an instance's method,
    StaticThis, // or that around a static one.
    Variable,   // `subject` is a symbol.
    Property,   // So it is here, and `operand` is the receiver,
    Super,      // or the superclass,
    StaticSuper,
    Call, // `operand` is the callee.
  };

  Kind kind = Kind::Literal;
  Types types{};
  Id subject = kNoId;
  Id operand = kNoId;
  std::uint32_t offset = 0; // Of a variable's name.
  Id self = kNoId;          // What `this` is where a variable is named: an expression.
};

struct Function {
  std::vector<std::string_view> parameters;
};

struct Class {
  std::string_view name;
  bool inherits = false;
  Id superclass = kNoId;   // An expression.
  std::vector<Id> members; // Declarations.
};

struct Call {
  Id callee = kNoId; // An expression.
  std::uint32_t count = 0;
  Span where; // The callee's name, if it has one.
};

// A value that a comma throws away.
struct Discard {
  Span comma;
  std::uint32_t chain = 0; // The same for all the commas of `a, b, c`.
  Id call = kNoId;         // If the value is that of a call, which may be there for its effect.
  bool isInPrint = false;
};

struct ImportPath {
  Span span;
  const Module* module = nullptr; // Null if it could not be imported.
  bool hasAlias = false;
};

struct Index {
  std::vector<Symbol> symbols;
  std::vector<Declaration> declarations;
  std::vector<Mention> mentions; // In the order of their offsets.
  std::vector<Expression> expressions;
  std::vector<Function> functions;
  std::vector<Class> classes;
  std::vector<Call> calls;
  std::vector<Discard> discards;
  std::vector<ImportPath> imports;
  std::vector<Span> backslashedStrings; // Those whose values have a backslash.
  std::vector<Span> unreachable;        // Runs of statements.
};

} // namespace lox::check
