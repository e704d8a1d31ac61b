#include "runtime/symbols.h"

#include "runtime/arena.h"
#include "runtime/hash.h"

#include <string>

namespace lox {

Symbol& Symbols::operator[](std::string_view text) {
  if (all_.size() * 2 >= table_.size()) grow();
  const std::uint32_t hash = hashBytes(text);
  const std::size_t mask = table_.size() - 1;
  std::size_t at = hash & mask;
  for (; table_[at] != nullptr; at = (at + 1) & mask)
    if (table_[at]->hash == hash && table_[at]->text == text) return *table_[at];

  auto* symbol = arena_.make<Symbol>();
  symbol->text = arena_.copy(text);
  symbol->id = static_cast<std::uint32_t>(all_.size());
  symbol->hash = hash;
  symbol->global.name = symbol;
  if (text.find(':') != std::string_view::npos) {
    const std::string_view plain = unqualified(text);
    for (const auto& [name, native] : natives_)
      if (name == plain) symbol->global.value = native;
  }
  all_.push_back(symbol);
  return *(table_[at] = symbol);
}

Symbol& Symbols::staticName(Symbol& name) {
  if (name.asStatic == nullptr)
    name.asStatic = &(*this)[std::string(kStaticQualifier).append(name.text)];
  return *name.asStatic;
}

void Symbols::defineNative(std::string_view name, Value native) {
  (*this)[name].global.value = native;
  natives_.emplace_back(name, native);
}

void Symbols::grow() {
  constexpr std::size_t kFirstSize = 256;
  table_.assign(std::max(kFirstSize, table_.size() * 2), nullptr);
  const std::size_t mask = table_.size() - 1;
  for (Symbol* symbol : all_) {
    std::size_t at = symbol->hash & mask;
    while (table_[at] != nullptr) at = (at + 1) & mask;
    table_[at] = symbol;
  }
}

} // namespace lox
