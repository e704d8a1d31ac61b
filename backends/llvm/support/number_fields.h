// Which names of fields have only ever held numbers, and the code that relies on that.
//
// While Symbol::fieldsAreNumbers is set, generated code stores nothing else under that name except
// through the runtime, which calls `noteStore` first.
#pragma once

#include "runtime/symbols.h"

#include <unordered_map>
#include <vector>

namespace lox::jit {

class NumberFields {
public:
  // Before any code that stores under the name is made.
  void watch(Symbol& name) {
    if (reliants_.try_emplace(&name).second) name.fieldsAreNumbers = true;
  }

  // Sets `*outdated` when such a field is first given anything else.
  void rely(const Symbol& name, bool* outdated) { reliants_.at(&name).push_back(outdated); }

  void noteStore(Symbol& name, Value value) {
    if (!name.fieldsAreNumbers || value.isNumber()) return;
    name.fieldsAreNumbers = false;
    for (bool* outdated : reliants_.at(&name)) *outdated = true;
  }

private:
  std::unordered_map<const Symbol*, std::vector<bool*>> reliants_;
};

} // namespace lox::jit
