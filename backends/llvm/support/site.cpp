#include "backends/llvm/support/site.h"

#include "runtime/list.h"

#include <algorithm>
#include <new>

namespace lox::jit {
namespace {

Site* withCache(PropertySite* site, Symbol* name, Access access) {
  site->cache.name = name;
  site->cache.access = access;
  return site;
}

} // namespace

// A few long lists among many short ones do not earn them all the room.
std::size_t ListSite::capacityFor(std::size_t count) const {
  const std::size_t least = count == 0 ? kEmptyListCapacity : count;
  if (samples == 0 || totalSize > samples * kMaxOwnItems) return least;
  const std::size_t usual = std::min<std::size_t>(largest, 2 * totalSize / samples + 1);
  return std::max(least, std::min(usual, kMaxOwnItems));
}

std::size_t sizeOf(SiteKind kind) {
  switch (kind) {
  case SiteKind::Plain: return sizeof(Site);
  case SiteKind::Branch: return sizeof(BranchSite);
  case SiteKind::List: return sizeof(ListSite);
  case SiteKind::Get:
  case SiteKind::Set: return sizeof(PropertySite);
  case SiteKind::Call: return sizeof(CallSite);
  }
  __builtin_unreachable();
}

Site* makeSite(void* memory, SiteKind kind, Symbol* name) {
  switch (kind) {
  case SiteKind::Plain: return new (memory) Site;
  case SiteKind::Branch: return new (memory) BranchSite;
  case SiteKind::List: return new (memory) ListSite;
  case SiteKind::Get: return withCache(new (memory) PropertySite, name, Access::Get);
  case SiteKind::Set: return withCache(new (memory) PropertySite, name, Access::Set);
  case SiteKind::Call: return withCache(new (memory) CallSite, name, Access::Invoke);
  }
  __builtin_unreachable();
}

} // namespace lox::jit
