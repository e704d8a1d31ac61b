#include "tools/check/values.h"

#include "runtime/natives.h"

#include <algorithm>

namespace lox::check {
namespace {

using Is = Known::Kind;

const NativeInfo* findNative(std::span<const NativeInfo> table, std::string_view name) {
  const auto found = std::ranges::find(table, name, &NativeInfo::name);
  return found != table.end() ? &*found : nullptr;
}

Known knownNative(const NativeInfo* native) {
  return native != nullptr ? Known{.kind = Is::Native, .native = native} : Known();
}

Known resultOfCalling(const Known& callee) {
  if (callee.kind == Is::Native) return {.kind = Is::Builtin, .types = callee.native->result};
  if (callee.kind != Is::Class) return {};
  return {.kind = Is::Instance, .id = callee.id, .mayBeSubclass = callee.mayBeSubclass};
}

bool isMemberOf(const Known& receiver, const Declaration& member) {
  return (member.role == Role::StaticMethod) == (receiver.kind == Is::Class);
}

bool hasMembers(const Known& value) {
  return value.kind == Is::Instance || value.kind == Is::Class;
}

} // namespace

std::span<const NativeInfo> nativesOf(Dialect dialect) {
  if (dialect == Dialect::Clox) return {findNative(globalNatives(), "clock"), 1};
  return globalNatives();
}

std::span<const NativeInfo> builtinMethodsOf(const Known& receiver) {
  if (receiver.types == types::kList) return listMethods();
  if (receiver.types == types::kMap) return mapMethods();
  if (!receiver.types.isEmpty() && receiver.types.isWithin(types::kString)) return stringMethods();
  return {};
}

std::string signatureOf(std::string_view name, const Function& function) {
  std::string text = std::string(name) + '(';
  for (const std::string_view parameter : function.parameters)
    text.append(text.ends_with('(') ? "" : ", ").append(parameter);
  return text + ')';
}

const NativeInfo* Values::nativeNamed(std::string_view name) const {
  for (const NativeInfo* native : program_.pluginNatives())
    if (native->name == name) return native;
  return findNative(nativesOf(program_.dialect()), name);
}

Known Values::of(Id expression) const {
  Fuel fuel;
  return of(expression, fuel);
}

Known Values::of(Id id, Fuel& fuel) const {
  if (id == kNoId || --fuel.steps < 0) return {};
  const Expression& expression = index_.expressions[id];
  using Form = Expression::Kind;
  switch (expression.kind) {
  case Form::Literal: return {.kind = Is::Builtin, .types = expression.types};
  case Form::Function: return {Is::Function, expression.subject};
  case Form::Class: return {Is::Class, expression.subject};
  case Form::This: return {.kind = Is::Instance, .id = expression.subject, .mayBeSubclass = true};
  case Form::StaticThis:
    return {.kind = Is::Class, .id = expression.subject, .mayBeSubclass = true};
  case Form::Variable: return variable(expression, fuel);
  case Form::Property:
  case Form::Super:
  case Form::StaticSuper: return property(expression, fuel);
  case Form::Call: return resultOfCalling(of(expression.operand, fuel));
  }
  return {};
}

Known Values::variable(const Expression& expression, Fuel& fuel) const {
  const Symbol& symbol = index_.symbols[expression.subject];
  const bool isCertain = belief_ == Belief::Certain;
  if (isCertain && (symbol.isAssigned || symbol.declarations.size() > 1)) return {};
  if (isCertain && program_.isInDoubt(symbol)) return {};

  const NativeInfo* native =
      symbol.kind == Symbol::Kind::Global ? nativeNamed(symbol.name) : nullptr;
  if (symbol.declarations.empty()) return knownNative(native);
  const Declaration& declaration = index_.declarations[symbol.declarations.front()];
  if (isCertain && program_.hasErrorOnLinesOf(declaration.extent)) return {};
  // Code that comes before the program's own definition may run before it, and get the native.
  const bool mayBeNative =
      native != nullptr && expression.offset < declaration.name.offset &&
      &program_.fileAt(expression.offset) == &program_.fileAt(declaration.name.offset);
  return isCertain && mayBeNative ? Known() : of(declaration.value, fuel);
}

Known Values::receiverOf(const Expression& property) const {
  Fuel fuel;
  return receiverOf(property, fuel);
}

Known Values::receiverOf(const Expression& property, Fuel& fuel) const {
  const Known value = of(property.operand, fuel);
  return property.kind == Expression::Kind::Super ? resultOfCalling(value) : value;
}

Known Values::property(const Expression& expression, Fuel& fuel) const {
  const Symbol& symbol = index_.symbols[expression.subject];
  const Known receiver = receiverOf(expression, fuel);
  if (!hasMembers(receiver)) {
    if (program_.dialect() == Dialect::Clox) return {};
    return knownNative(findNative(builtinMethodsOf(receiver), symbol.name));
  }

  const bool fieldMayHide = symbol.isAssigned && receiver.kind == Is::Instance &&
                            expression.kind == Expression::Kind::Property;
  const bool isCertain = belief_ == Belief::Certain;
  if (isCertain && (fieldMayHide || program_.isInDoubt(symbol))) return {};
  for (const Id theClass : lineageOf(receiver.id, fuel)) {
    if (theClass == kNoId) break;
    // Either list has what we want, and either may be long.
    const std::vector<Id>& own = index_.classes[theClass].members;
    const std::vector<Id>& members =
        own.size() < symbol.declarations.size() ? own : symbol.declarations;
    // Of two methods with one name, the later stands.
    for (auto id = members.rbegin(); id != members.rend(); ++id) {
      const Declaration& member = index_.declarations[*id];
      if (member.symbol != expression.subject || member.owner != theClass ||
          !isMemberOf(receiver, member))
        continue;
      if (isCertain && program_.hasErrorOnLinesOf(member.extent)) return {};
      if (member.role == Role::Field) {
        if (expression.kind != Expression::Kind::Property) continue;
        return of(member.value, fuel);
      }
      Known method = of(member.value, fuel);
      method.mayBeSubclass = receiver.mayBeSubclass;
      return method;
    }
  }
  return {};
}

std::vector<Id> Values::lineageOf(Id theClass, Fuel& fuel) const {
  std::vector<Id> lineage{theClass};
  while (lineage.back() != kNoId && index_.classes[lineage.back()].inherits) {
    const Known superclass = of(index_.classes[lineage.back()].superclass, fuel);
    const bool isKnown = superclass.kind == Is::Class && !superclass.mayBeSubclass;
    lineage.push_back(isKnown ? superclass.id : kNoId);
  }
  return lineage;
}

std::vector<Id> Values::membersOf(const Known& receiver) const {
  std::vector<Id> members;
  if (!hasMembers(receiver)) return members;
  Fuel fuel;
  for (const Id theClass : lineageOf(receiver.id, fuel)) {
    if (theClass == kNoId) break;
    for (const Id member : index_.classes[theClass].members)
      if (isMemberOf(receiver, index_.declarations[member])) members.push_back(member);
  }
  return members;
}

const Function* Values::initializerOf(Id theClass) const {
  Fuel fuel;
  for (const Id each : lineageOf(theClass, fuel)) {
    if (each == kNoId) return nullptr;
    const std::vector<Id>& members = index_.classes[each].members;
    const auto found = std::find_if(members.rbegin(), members.rend(), [&](Id id) {
      const Declaration& member = index_.declarations[id];
      return member.role == Role::Method && index_.symbols[member.symbol].name == "init";
    });
    if (found != members.rend())
      return &index_.functions[index_.expressions[index_.declarations[*found].value].subject];
  }
  static const Function kNoInitializer;
  return &kNoInitializer;
}

} // namespace lox::check
