// The events that declare or use a name.
//
// The handle of an announced name is its mention, which a later event binds to a symbol.
#include "tools/check/indexer.h"

#include "frontend/modules.h"
#include "frontend/scanner.h"

#include <algorithm>

namespace lox::check {

namespace {

using Use = Mention::Use;

Role roleDeclaredBy(TokenKind keyword) {
  if (keyword == TokenKind::Fun) return Role::Function;
  return keyword == TokenKind::Class ? Role::Class : Role::Variable;
}

Expression variableNamed(Id symbol) {
  return {.kind = Expression::Kind::Variable, .subject = symbol};
}

Expression propertyOf(Id receiver, Id symbol) {
  return {.kind = Expression::Kind::Property, .subject = symbol, .operand = receiver};
}

} // namespace

Id Indexer::newSymbol(Symbol::Kind kind, std::string_view name, std::string_view qualifier) {
  if (!isIdentifier(name)) return kNoId;
  Symbol& symbol = index_.symbols.emplace_back();
  symbol.kind = kind;
  symbol.name = name;
  symbol.qualifier = qualifier;
  return index_.symbols.size() - 1;
}

Id Indexer::globalSymbol(Name name) {
  if (name.handle == kNoId) return kNoId;
  const auto [entry, isNew] = globals_.try_emplace(name.text);
  if (isNew) {
    const std::size_t start = name.text.find(':') + 1;
    entry->second =
        newSymbol(Symbol::Kind::Global, name.text.substr(start), name.text.substr(0, start));
  }
  return entry->second;
}

Id Indexer::propertySymbol(Name name) {
  if (name.text.starts_with(kStaticPrefix)) name.text.remove_prefix(kStaticPrefix.size());
  const auto [entry, isNew] = properties_.try_emplace(name.text);
  if (isNew) entry->second = newSymbol(Symbol::Kind::Property, name.text);
  return entry->second;
}

Id Indexer::aliasSymbol(std::string_view alias) {
  const auto [entry, isNew] = aliases_.try_emplace({qualifiers_.back(), alias});
  if (isNew) entry->second = newSymbol(Symbol::Kind::Alias, alias, qualifiers_.back());
  return entry->second;
}

// A local function may be mentioned before it is defined.
Indexer::Local& Indexer::local(Variable variable) {
  if (variable.id >= locals_.size()) locals_.resize(variable.id + 1);
  Local& found = locals_[variable.id];
  if (found.symbol == kNoId) found.symbol = newSymbol(Symbol::Kind::Local, variable.name);
  return found;
}

Id Indexer::newMention(Span where) {
  index_.mentions.push_back({where});
  return index_.mentions.size() - 1;
}

std::uint32_t Indexer::announceName(std::string_view, Span where) {
  return std::exchange(nextNameIsUnknowable_, false) ? kNoId : newMention(where);
}

void Indexer::declare(Id mention, Declaration declaration) {
  if (declaration.symbol == kNoId) return;
  Mention& mentioned = index_.mentions[mention];
  mentioned.symbol = declaration.symbol;
  mentioned.use = Use::Declare;
  declaration.name = mentioned.span;
  if (declaration.extent.length == 0) declaration.extent = mentioned.span;

  const Id id = index_.declarations.size();
  index_.declarations.push_back(declaration);
  Symbol& symbol = index_.symbols[declaration.symbol];
  symbol.declarations.push_back(id);
  if (symbol.kind == Symbol::Kind::Local) symbol.scope = mentioned.span;
  if (declaration.owner == kNoId) return;
  index_.classes[declaration.owner].members.push_back(id);
  members_.emplace(declaration.owner, declaration.symbol);
}

void Indexer::declareVariable(Id mention, Id symbol) {
  const Id value = pop().expression;
  Statement& statement = statements_.back();
  const Role role = std::exchange(roleOfNextLocal_, {}).value_or(roleDeclaredBy(statement.first));
  if (symbol == kNoId) return;
  // Otherwise it is in the header of a `for` or a `catch`.
  if (statement.first == TokenKind::Var || role == Role::Function || role == Role::Class)
    statement.declaration = index_.declarations.size();
  declare(mention, {.role = role, .symbol = symbol, .value = value});
}

Indexer::Operand Indexer::use(Id mention, Use how, const Expression& named) {
  const bool writes = how == Use::Write;
  if (named.subject == kNoId) return {.mayAct = writes};
  index_.symbols[named.subject].isAssigned |= writes;
  Mention& mentioned = index_.mentions[mention];
  if (mentioned.symbol == kNoId) { // `x += 1` reads first, and counts as that.
    mentioned = {mentioned.span, named.subject, how, add(named)};
    index_.expressions.back().offset = mentioned.span.offset;
    index_.expressions.back().self = functions_.back().self;
  }
  if (writes) return {.mayAct = true};
  return {.expression = mentioned.expression, .spelledAt = mentioned.span};
}

void Indexer::defineGlobal(Name name, Span) { declareVariable(name.handle, globalSymbol(name)); }

void Indexer::getGlobal(Name name, Span) {
  push(use(name.handle, Use::Read, variableNamed(globalSymbol(name))));
}

void Indexer::setGlobal(Name name, Span) {
  replace(1, use(name.handle, Use::Write, variableNamed(globalSymbol(name))));
}

void Indexer::defineLocal(Variable variable, Span where) {
  if (variable.name != "super") return declareVariable(newMention(where), local(variable).symbol);
  local(variable).value = pop().expression;
}

void Indexer::getLocal(Variable variable, Span where) {
  const Local found = local(variable);
  if (found.symbol == kNoId) return push({found.value});
  push(use(newMention(where), Use::Read, variableNamed(found.symbol)));
}

void Indexer::setLocal(Variable variable, Span where) {
  replace(1, use(newMention(where), Use::Write, variableNamed(local(variable).symbol)));
}

void Indexer::endScope(std::span<const ClosedVariable> closed, Span last) {
  flow_.endBlock();
  for (const ClosedVariable& each : closed) {
    const Id symbol = local(each.variable).symbol;
    if (symbol == kNoId) continue;
    Span& scope = index_.symbols[symbol].scope;
    scope.length = std::max(endOf(last), endOf(scope)) - scope.offset;
  }
}

void Indexer::beginFunction(const FunctionHeader& header, Span name) {
  flow_.beginBody();
  Id self = functions_.empty() ? kNoId : functions_.back().self;
  if (!header.receiver.name.empty()) {
    const bool isStatic = header.kind == FunctionKind::StaticMethod;
    self = add({.kind = isStatic ? Expression::Kind::StaticThis : Expression::Kind::This,
                .subject = classes_.back()});
    local(header.receiver).value = self;
  }
  functions_.push_back({static_cast<Id>(index_.functions.size()), name, self});
  index_.functions.emplace_back();
}

void Indexer::parameter(Variable variable, Span where) {
  const OpenFunction& open = functions_.back();
  const Id symbol = local(variable).symbol;
  if (symbol == kNoId || where.offset == open.name.offset) return;
  index_.functions[open.function].parameters.push_back(variable.name);
  declare(newMention(where), {.role = Role::Parameter, .symbol = symbol});
}

void Indexer::endFunction(const FunctionSummary& summary, Span last) {
  endScope(summary.locals, last);
  flow_.endBody();
  push({add({.kind = Expression::Kind::Function, .subject = functions_.back().function})});
  functions_.pop_back();
  lastFunctionEnd_ = last;
}

void Indexer::beginClass(Name name, Span) {
  classes_.push_back(index_.classes.size());
  index_.classes.emplace_back().name = name.text;
  push({add({.kind = Expression::Kind::Class, .subject = classes_.back()})});
}

void Indexer::inherit(Variable super, Span) {
  drop(1);
  Class& subclass = index_.classes[classes_.back()];
  subclass.inherits = true;
  subclass.superclass = local(super).value;
}

void Indexer::method(Name name, Span where) {
  declare(name.handle,
          {.role = name.text.starts_with(kStaticPrefix) ? Role::StaticMethod : Role::Method,
           .symbol = propertySymbol(name),
           .extent = {where.offset, endOf(lastFunctionEnd_) - where.offset, where.line},
           .value = pop().expression,
           .owner = classes_.back()});
}

void Indexer::endClass(Span) {
  drop(1);
  classes_.pop_back();
}

void Indexer::getProperty(Name name, Span) {
  push(use(name.handle, Use::Read, propertyOf(pop().expression, propertySymbol(name))));
}

void Indexer::setProperty(Name name, Span) {
  const Operand value = pop();
  const Operand receiver = pop();
  push(use(name.handle, Use::Write, propertyOf(receiver.expression, propertySymbol(name))));
  if (index_.mentions[name.handle].use == Use::Write) declareField(name, receiver, value);
}

void Indexer::declareField(Name name, const Operand& receiver, const Operand& value) {
  const bool onThis = receiver.expression != kNoId &&
                      index_.expressions[receiver.expression].kind == Expression::Kind::This;
  const Id owner = onThis ? index_.expressions[receiver.expression].subject : kNoId;
  const Id symbol = propertySymbol(name);
  const bool isRepeat =
      onThis ? members_.contains({owner, symbol}) : !index_.symbols[symbol].declarations.empty();
  if (isRepeat) return;
  declare(name.handle,
          {.role = Role::Field, .symbol = symbol, .value = value.expression, .owner = owner});
}

void Indexer::invoke(Name name, std::uint32_t count, Span where) {
  drop(count);
  getProperty(name, where);
  noteCall(pop(), count, where);
}

Indexer::Operand Indexer::superMethod(Name name, const Operand& superclass) {
  Expression method = propertyOf(superclass.expression, propertySymbol(name));
  method.kind = name.text.starts_with(kStaticPrefix) ? Expression::Kind::StaticSuper
                                                     : Expression::Kind::Super;
  return use(name.handle, Use::Read, method);
}

void Indexer::getSuper(Name name, Span) { replace(1, superMethod(name, pop())); }

void Indexer::invokeSuper(Name name, std::uint32_t count, Span where) {
  const Operand method = superMethod(name, pop());
  drop(count + 1);
  noteCall(method, count, where);
}

void Indexer::importPath(const Module* module, bool hasAlias, Span where) {
  index_.imports.push_back({where, module, hasAlias});
}

void Indexer::declareAlias(std::string_view alias, const Module* module, Span where) {
  declare(newMention(where), {.role = Role::Alias, .symbol = aliasSymbol(alias), .module = module});
}

void Indexer::useAlias(std::string_view alias, const Module* module, Span where) {
  use(newMention(where), Use::Read, variableNamed(aliasSymbol(alias)));
  nextNameIsUnknowable_ = module == nullptr;
}

void Indexer::beginImport(const Import&, Span) {
  const Module* module = index_.imports.back().module;
  qualifiers_.push_back(module != nullptr ? module->qualifier : "");
  flow_.beginBody();
}

void Indexer::endImport(Span) {
  qualifiers_.pop_back();
  flow_.endBody();
}

} // namespace lox::check
