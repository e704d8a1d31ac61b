// Fields of a name that has only ever held numbers; see support/number_fields.h.
//
// Loads of those need no test, and stores no barrier. Only a call can end that, so one guard of the
// code's `outdated` flag serves every load up to the next call.
#include "backends/llvm/optimiser/lower/lowering.h"

namespace lox::jit::lower {

Fact factOfField(Context& c) {
  const Symbol* name = c.at.step().name;
  if (!c.speculates() || !name->fieldsAreNumbers) return {};
  if (!llvm::is_contained(c.result.numberFields, name)) c.result.numberFields.push_back(name);
  const Location checked{alias::kAssumption};
  if (c.flow.state.recall(checked) == nullptr) {
    Ir outdated = c.b.load8({c.b.hostAddress(c.request.outdated), 0, alias::kAssumption}, nullptr);
    c.guards.guard(c.b.CreateIsNull(outdated),
                   "a field that had held only numbers took another value");
    c.flow.remember(checked, Val::boolean(c.b.getTrue()));
  }
  return {types::kNumber};
}

void admitToField(Context& c, Val value) {
  const Symbol* name = c.at.step().name;
  if (!name->fieldsAreNumbers || c.flow.factOf(value).is(types::kNumber)) return;
  if (c.speculates()) {
    c.guards.requireNumber(value);
    return;
  }
  Ir watched = c.b.load8({c.b.hostAddress(&name->fieldsAreNumbers), 0, alias::kPrivate}, nullptr);
  c.guards.expect(c.b.CreateOr(c.b.isNumber(c.flow.boxed(value)), c.b.CreateIsNull(watched)));
}

} // namespace lox::jit::lower
