// Raising run-time errors. Each function fills in Runtime::outcome and throws Stop.
#pragma once

#include "runtime/outcome.h"
#include "runtime/properties.h"
#include "runtime/value.h"

#include <initializer_list>
#include <string>
#include <string_view>

namespace lox {

class Runtime;

// Fills in the outcome and does not throw: for a backend that has caught std::bad_alloc.
void recordError(Runtime& runtime, ErrorId id,
                 std::initializer_list<std::string_view> arguments = {});

[[noreturn, gnu::cold]] void raise(Runtime& runtime, ErrorId id,
                                   std::initializer_list<std::string_view> arguments = {},
                                   std::string detail = {});
// An error about one value of the wrong type, which the detail then names.
[[noreturn, gnu::cold]] void raiseAbout(Runtime& runtime, ErrorId id, Value culprit);
// NotNumbers or CannotAdd.
[[noreturn, gnu::cold]] void raiseOperands(Runtime& runtime, ErrorId id, Value left, Value right);
[[noreturn, gnu::cold]] void raiseUndefinedVariable(Runtime& runtime, const Global& global);
// `receiver` is an instance, a list, a map, or the class in which `super` looked.
[[noreturn, gnu::cold]] void raiseUndefinedProperty(Runtime& runtime, Value receiver,
                                                    const Symbol& name);
[[noreturn, gnu::cold]] void raiseNotAnInstance(Runtime& runtime, Value receiver,
                                                const Symbol& name, Access access);
[[noreturn, gnu::cold]] void raiseWrongArity(Runtime& runtime, std::size_t expected,
                                             std::size_t given);
[[noreturn, gnu::cold]] void raiseWrongArity(Runtime& runtime, const Function& callee,
                                             std::size_t given);
// Of a class that has no initializer, and so takes no arguments.
[[noreturn, gnu::cold]] void raiseNoInitializer(Runtime& runtime, Class* klass, std::size_t given);
[[noreturn, gnu::cold]] void raiseOutOfMemory(Runtime& runtime);

// Ends the run with no error.
[[noreturn, gnu::cold]] void stopWithStatus(Runtime& runtime, int status);
[[noreturn, gnu::cold]] void stopInterrupted(Runtime& runtime);

} // namespace lox
