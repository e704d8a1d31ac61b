#include "runtime/errors.h"

#include "runtime/natives.h"
#include "runtime/operations.h"
#include "runtime/printing.h"
#include "runtime/property_names.h"

#include <algorithm>
#include <array>

#include <sysexits.h>

namespace lox {
namespace {

constexpr int kInterruptedStatus = 130;

constexpr std::array kMessages{
#define X(id, name, message) message,
    LOXC_RUNTIME_ERRORS(X)
#undef X
};

// Help suggests the first of equally near names. They arrive in the order in which the backend met
// them, which would make the help depend on it.
void recordKnown(Runtime& runtime, std::vector<std::string_view> names) {
  std::ranges::sort(names);
  runtime.outcome.known = std::move(names);
}

[[noreturn]] void raiseUnknown(Runtime& runtime, ErrorId id, const Symbol& name,
                               std::vector<std::string_view> known) {
  recordError(runtime, id, {unqualified(name.text)});
  runtime.outcome.unknown = unqualified(name.text);
  recordKnown(runtime, std::move(known));
  throw Stop{};
}

void recordAbout(Runtime& runtime, ErrorId id, Value culprit) {
  recordError(runtime, id);
  runtime.outcome.detail = "the value is " + describeType(runtime, culprit);
  runtime.outcome.culprits = typeOf(culprit);
}

void recordWrongArity(Runtime& runtime, std::size_t expected, std::size_t given) {
  recordError(runtime, ErrorId::WrongArity, {std::to_string(expected), std::to_string(given)});
}

[[noreturn]] void stop(Runtime& runtime, Outcome::End end, int status) {
  runtime.outcome = {};
  runtime.outcome.end = end;
  runtime.outcome.status = status;
  throw Stop{};
}

} // namespace

void recordError(Runtime& runtime, ErrorId id, std::initializer_list<std::string_view> arguments) {
  Outcome& outcome = runtime.outcome = {};
  outcome.end = Outcome::End::Error;
  outcome.status = EX_SOFTWARE;
  outcome.error = id;
  std::string_view rest = kMessages[static_cast<std::size_t>(id)];
  for (const std::string_view argument : arguments) {
    const std::size_t hole = rest.find("{}");
    outcome.message.append(rest.substr(0, hole)).append(argument);
    rest.remove_prefix(hole + 2);
  }
  outcome.message += rest;
}

void raise(Runtime& runtime, ErrorId id, std::initializer_list<std::string_view> arguments,
           std::string detail) {
  recordError(runtime, id, arguments);
  runtime.outcome.detail = std::move(detail);
  throw Stop{};
}

void raiseAbout(Runtime& runtime, ErrorId id, Value culprit) {
  recordAbout(runtime, id, culprit);
  throw Stop{};
}

void raiseOperands(Runtime& runtime, ErrorId id, Value left, Value right) {
  recordError(runtime, id);
  runtime.outcome.detail =
      "the operands are " + describeType(runtime, left) + " and " + describeType(runtime, right);
  runtime.outcome.culprits = typeOf(left) | typeOf(right);
  throw Stop{};
}

void raiseUndefinedVariable(Runtime& runtime, const Global& global) {
  const std::string_view qualifier = qualifierOf(global.name->text);
  std::vector<std::string_view> known = runtime.globalNames(qualifier);
  if (!qualifier.empty())
    for (const auto& [name, native] : runtime.symbols.natives()) known.push_back(name);
  raiseUnknown(runtime, ErrorId::UndefinedVariable, *global.name, std::move(known));
}

void raiseUndefinedProperty(Runtime& runtime, Value receiver, const Symbol& name) {
  raiseUnknown(runtime, ErrorId::UndefinedProperty, name,
               propertiesOf(runtime, receiver, qualifierOf(name.text)));
}

void raiseNotAnInstance(Runtime& runtime, Value receiver, const Symbol& name, Access access) {
  constexpr std::array kByAccess{ErrorId::NoProperties, ErrorId::NoFields, ErrorId::NoMethods};
  recordAbout(runtime, kByAccess[static_cast<std::size_t>(access)], receiver);
  if (access != Access::Set) runtime.outcome.unknown = name.text;
  if (is<Class>(receiver))
    recordKnown(runtime, propertiesOf(runtime, receiver, Symbols::kStaticQualifier));
  if (isString(receiver)) recordKnown(runtime, propertiesOf(runtime, receiver, {}));
  throw Stop{};
}

void raiseWrongArity(Runtime& runtime, std::size_t expected, std::size_t given) {
  recordWrongArity(runtime, expected, given);
  throw Stop{};
}

void raiseWrongArity(Runtime& runtime, const Function& callee, std::size_t given) {
  recordWrongArity(runtime, callee.arity, given);
  runtime.outcome.callee = locate(callee, callee.declaredAt, runtime.importedFiles);
  throw Stop{};
}

void raiseNoInitializer(Runtime& runtime, Class* klass, std::size_t given) {
  completed(runtime, klass);
  recordWrongArity(runtime, 0, given);
  runtime.outcome.detail = std::string(klass->name->text) + " has no 'init'";
  recordKnown(runtime, propertiesOf(runtime, Value::object(klass), {}));
  throw Stop{};
}

void raiseOutOfMemory(Runtime& runtime) {
  raise(runtime, ErrorId::OutOfMemory, {},
        "the heap may hold " + std::to_string(runtime.heap.maxBytes() >> 20) + " MiB");
}

void stopWithStatus(Runtime& runtime, int status) { stop(runtime, Outcome::End::Exited, status); }

void stopInterrupted(Runtime& runtime) {
  *runtime.interruptRequested = false;
  stop(runtime, Outcome::End::Interrupted, kInterruptedStatus);
}

} // namespace lox
