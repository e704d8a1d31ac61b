// The operands that name a value: variables, the members of modules, `this` and `super`.
#include "frontend/parser.h"

#include "frontend/modules.h"
#include "frontend/spelling.h"

#include <algorithm>
#include <string>

namespace lox {

using enum TokenKind;
using enum DiagnosticId;

Name Parser::announceWithPrefix(std::string_view prefix, std::string_view text, Span where) {
  return announce(prefix.empty() ? text : source_.keep(std::string(prefix).append(text)), where);
}

void Parser::variable(bool canAssign) { namedVariable(previous().text, here(), canAssign); }

void Parser::namedVariable(std::string_view text, Span where, bool canAssign) {
  Target target{scopes_.resolve(text), {}};
  if (options_.probe != nullptr && options_.probe->offset == where.offset)
    options_.probe->locals = scopes_.visibleNames();
  if (target.found.storage == Storage::Global) {
    if (const auto module = globals_.aliased(text)) return moduleMember(*module, canAssign);
    const bool inFunction = scopes_.functionKind() != FunctionKind::Script;
    if (!options_.unlinkedNatives.empty()) refuseUnlinkedNative(text, inFunction);
    target.global = announceWithPrefix(globals_.qualifierOf(text, inFunction), text, where);
  }
  useVariable(target, where, canAssign);
}

void Parser::refuseUnlinkedNative(std::string_view name, bool inFunction) {
  const auto natives = options_.unlinkedNatives;
  const bool isNative = std::ranges::find(natives, name, &native::Function::name) != natives.end();
  if (isNative && !globals_.isDeclared(name, inFunction)) tokens_.error(UnlinkedNative);
}

// `module` is null if its import has an error of its own, or is not being followed.
void Parser::moduleMember(const Module* module, bool canAssign) {
  tell<&Listener::useAlias>(previous().text, module, here());
  tokens_.expect(Dot, ExpectDotAfterModule);
  tokens_.expect(Identifier, ExpectPropertyName);
  const std::string_view text = previous().text;
  if (module != nullptr && !module->outline.names.contains(text)) {
    const std::vector names(module->outline.names.begin(), module->outline.names.end());
    tokens_.error(NotInModule, module->source.path(), suggestName(text, names));
  }
  const std::string_view qualifier = module != nullptr ? module->qualifier : std::string_view();
  useVariable({{}, announceWithPrefix(qualifier, text, here())}, here(), canAssign);
}

void Parser::useVariable(const Target& target, Span where, bool canAssign) {
  if (!matchAssignment(canAssign)) return getVariable(target, where);
  assignedValue([&] { getVariable(target, where); });
  setVariable(target, where);
}

void Parser::getVariable(const Target& target, Span where) {
  switch (target.found.storage) {
  case Storage::Global: return emit<&Emitter::getGlobal>(target.global, at(where));
  case Storage::Local: return emit<&Emitter::getLocal>(target.found.variable, at(where));
  case Storage::Capture: return emit<&Emitter::getCapture>(target.found.variable, at(where));
  }
}

void Parser::setVariable(const Target& target, Span where) {
  if (target.found.storage != Storage::Global) scopes_.markReassigned(target.found);
  switch (target.found.storage) {
  case Storage::Global: return emit<&Emitter::setGlobal>(target.global, at(where));
  case Storage::Local: return emit<&Emitter::setLocal>(target.found.variable, at(where));
  case Storage::Capture: return emit<&Emitter::setCapture>(target.found.variable, at(where));
  }
}

void Parser::thisExpression(bool /*canAssign*/) {
  if (class_ == ClassContext::None) {
    tokens_.error(ThisOutsideClass);
    return emit<&Emitter::nil>(here());
  }
  afterThis_ = tokens_.current().span.offset;
  variable(false);
}

void Parser::superExpression(bool /*canAssign*/) {
  const Span keyword = here();
  if (class_ == ClassContext::None) tokens_.error(SuperOutsideClass);
  if (class_ == ClassContext::Class) tokens_.error(SuperWithoutSuperclass);
  tokens_.expect(Dot, ExpectDotAfterSuper);
  tokens_.expect(Identifier, ExpectSuperMethodName);
  const Span where = here();
  const Name name =
      announceWithPrefix(inStaticMethod_ ? kStaticPrefix : "", previous().text, where);

  namedVariable("this", keyword, false);
  if (tokens_.match(LeftParen)) {
    const std::uint32_t count = arguments();
    namedVariable("super", keyword, false);
    emit<&Emitter::invokeSuper>(name, count, at(where));
  } else {
    namedVariable("super", keyword, false);
    emit<&Emitter::getSuper>(name, at(where));
  }
}

} // namespace lox
