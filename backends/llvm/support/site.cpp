#include "backends/llvm/support/site.h"

#include <new>

namespace lox::jit {

std::size_t sizeOf(SiteKind kind) {
  if (kind == SiteKind::Plain) return sizeof(Site);
  if (kind == SiteKind::Branch) return sizeof(BranchSite);
  return kind == SiteKind::Call ? sizeof(CallSite) : sizeof(PropertySite);
}

Site* makeSite(void* memory, SiteKind kind, Symbol* name) {
  if (kind == SiteKind::Plain) return new (memory) Site;
  if (kind == SiteKind::Branch) return new (memory) BranchSite;
  PropertySite* site = kind == SiteKind::Call ? new (memory) CallSite : new (memory) PropertySite;
  site->cache.name = name;
  if (kind != SiteKind::Get)
    site->cache.access = kind == SiteKind::Set ? Access::Set : Access::Invoke;
  return site;
}

} // namespace lox::jit
