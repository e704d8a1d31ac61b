// How a run ended.
#pragma once

#include "runtime/function.h"
#include "runtime/trace.h"

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace lox {

// Every run-time error: identifier, name, and the message with `{}` for each argument.
#define LOXC_RUNTIME_ERRORS(X)                                                                     \
  X(NotANumber, "not-a-number", "Operand must be a number.")                                       \
  X(NotNumbers, "not-numbers", "Operands must be numbers.")                                        \
  X(CannotAdd, "cannot-add", "Operands must be two numbers or two strings.")                       \
  X(UndefinedVariable, "undefined-variable", "Undefined variable '{}'.")                           \
  X(UndefinedProperty, "undefined-property", "Undefined property '{}'.")                           \
  X(NoProperties, "no-properties", "Only instances have properties.")                              \
  X(NoFields, "no-fields", "Only instances have fields.")                                          \
  X(NoMethods, "no-methods", "Only instances have methods.")                                       \
  X(NotCallable, "not-callable", "Can only call functions and classes.")                           \
  X(WrongArity, "wrong-arity", "Expected {} arguments but got {}.")                                \
  X(SuperclassNotClass, "superclass-not-class", "Superclass must be a class.")                     \
  X(StackOverflow, "stack-overflow", "Stack overflow.")                                            \
  X(OutOfMemory, "out-of-memory", "Out of memory.")                                                \
  X(NotIndexable, "not-indexable", "Only lists, maps and strings can be indexed.")                 \
  X(NotIndexAssignable, "not-index-assignable", "Only lists and maps can be assigned by index.")   \
  X(IndexNotWhole, "index-not-whole", "Index must be a whole number.")                             \
  X(IndexOutOfRange, "index-out-of-range", "Index out of range.")                                  \
  X(EmptyList, "empty-list", "Can't pop from an empty list.")                                      \
  X(MissingKey, "missing-key", "Undefined key {}.")                                                \
  X(NanKey, "nan-key", "Can't use nan as a key.")                                                  \
  X(WrongArgument, "wrong-argument", "Argument {} of {}() must be {}.")                            \
  X(UnreadableFile, "unreadable-file", "Can't read file '{}': {}.")                                \
  X(UnwritableFile, "unwritable-file", "Can't write file '{}': {}.")                               \
  X(NotIterable, "not-iterable", "Can only loop over lists, maps and strings.")                    \
  X(MapChanged, "map-changed", "Can't add or remove keys of a map while looping over it.")         \
  X(NotSortable, "not-sortable", "Items must be all numbers or all strings to be sorted.")         \
  X(AssertionFailed, "assertion-failed", "{}")                                                     \
  X(NativeFailed, "native-failed", "{}")                                                           \
  X(Uncaught, "uncaught", "{}")

enum class ErrorId : std::uint8_t {
#define X(id, name, message) id,
  LOXC_RUNTIME_ERRORS(X)
#undef X
};

std::string_view nameOf(ErrorId id);

struct Outcome {
  enum class End : std::uint8_t {
    Finished,
    Exited,      // The program called exit, or its output was closed.
    Error,       // A run-time error.
    Interrupted, // The user pressed Ctrl-C.
    IoError,     // Output could not be written.
  };

  End end = End::Finished;
  int status = 0;      // For the process.
  std::string message; // Of an Error or IoError.

  // Of an Error.
  ErrorId error = ErrorId::NotANumber;
  Trace trace;
  std::string detail;  // What the values were, such as "the operands are a string and nil".
  std::string unknown; // The name that was not found, if that is the error.
  std::vector<std::string_view> known; // The names that were there, sorted.
  Types culprits;                      // Of the values that `detail` is about.
  std::optional<TraceFrame> callee;    // Where the function that was called wrongly is declared.

  // Whether a `catch` may take it.
  [[nodiscard]] bool isCatchable() const {
    return end == End::Error && error != ErrorId::OutOfMemory;
  }
  // What clox would write to standard error.
  [[nodiscard]] std::string classicText() const;
};

// Thrown to end a run once Runtime::outcome says why. The backend that catches it adds the trace.
struct Stop {};

} // namespace lox
