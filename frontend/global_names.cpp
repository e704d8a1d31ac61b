#include "frontend/global_names.h"

#include "frontend/modules.h"

#include <utility>

namespace lox {

void GlobalNames::beginSource(Outline outline, const Find& find) {
  outline_ = std::move(outline);
  defined_.clear();
  eventually_ = now_;
  for (const std::string_view name : outline_.names) aliases_.erase(name);

  Owners aliases;
  for (const auto& [path, alias] : outline_.imports) {
    const Module* module = find(path);
    if (!alias.empty()) {
      if (!outline_.names.contains(alias)) aliases.emplace(alias, module);
    } else if (module != nullptr) {
      for (const std::string_view name : module->outline.names) eventually_[name] = module;
    }
  }
  aliases.merge(aliases_);
  aliases_ = std::move(aliases);

  hasGlobalThrow_ |= outline_.names.contains("throw") || eventually_.contains("throw");
  for (const std::string_view name : outline_.names) eventually_.erase(name);
}

void GlobalNames::noteImport(const Module& module) {
  for (const std::string_view name : module.outline.names)
    if (!defined_.contains(name)) now_[name] = &module;
}

void GlobalNames::noteDefinition(std::string_view name) {
  now_.erase(name);
  if (!outline_.names.empty()) defined_.insert(name);
}

void GlobalNames::restore(const GlobalNames& before,
                          const std::function<bool(std::string_view)>& isUndefined) {
  for (const std::string_view name : outline_.names) {
    if (!isUndefined(name)) continue;
    if (const auto found = before.now_.find(name); found != before.now_.end()) now_.insert(*found);
    if (const auto found = before.aliases_.find(name); found != before.aliases_.end())
      aliases_.insert(*found);
  }
}

std::string_view GlobalNames::qualifierOf(std::string_view name, bool inFunction) const {
  const bool looksAhead = inFunction && (!now_.contains(name) || outline_.names.contains(name));
  const Owners& owners = looksAhead ? eventually_ : now_;
  const auto found = owners.find(name);
  return found != owners.end() ? found->second->qualifier : qualifier_;
}

bool GlobalNames::isDeclared(std::string_view name, bool inFunction) const {
  return inFunction ? outline_.names.contains(name) || eventually_.contains(name)
                    : defined_.contains(name) || now_.contains(name);
}

std::optional<const Module*> GlobalNames::aliased(std::string_view name) const {
  const auto found = aliases_.find(name);
  return found != aliases_.end() ? std::optional(found->second) : std::nullopt;
}

bool GlobalNames::clashes(std::string_view alias, const Module& module) const {
  return aliased(alias) != &module;
}

std::vector<std::string_view> GlobalNames::imported() const {
  std::vector<std::string_view> names;
  for (const Owners* owners : {&now_, &aliases_})
    for (const auto& [name, module] : *owners) names.push_back(name);
  return names;
}

} // namespace lox
