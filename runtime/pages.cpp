#include "runtime/pages.h"

#include "runtime/host/control_groups.h"

#include <algorithm>
#include <array>
#include <bit>
#include <tuple>

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

namespace lox::pages {
namespace {

// It is 4 KiB on x86-64, and up to 64 on aarch64.
std::size_t pageBytes() { return static_cast<std::size_t>(getpagesize()); }

std::uintptr_t startOfPage(std::uintptr_t address) { return address / pageBytes() * pageBytes(); }

std::span<std::byte> mapWith(int access, std::size_t bytes, std::uintptr_t hint) {
  void* start = mmap(std::bit_cast<void*>(hint), bytes, access,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (start == MAP_FAILED) return {};
  return {static_cast<std::byte*>(start), bytes};
}

// How much of `wanted` the system would give now, to within a MiB. No call reports that, for it
// depends on several limits and on other processes.
std::size_t mostGiven(int access, std::size_t wanted) {
  const auto isGiven = [access](std::size_t bytes) {
    const auto probe = mapWith(access, bytes, 0);
    unmap(probe);
    return !probe.empty();
  };
  if (isGiven(wanted)) return wanted;
  std::size_t given = 0;
  for (std::size_t refused = wanted; refused - given > kMiB;) {
    const std::size_t middle = given + (refused - given) / 2;
    (isGiven(middle) ? given : refused) = middle;
  }
  return given;
}

std::size_t physicalBytes() {
  const long count = sysconf(_SC_PHYS_PAGES);
  return count > 0 ? static_cast<std::size_t>(count) * pageBytes() : kAddressableBytes;
}

} // namespace

std::span<std::byte> map(std::size_t bytes, std::uintptr_t hint) {
  return mapWith(PROT_READ | PROT_WRITE, bytes, hint);
}

std::span<std::byte> reserve(std::size_t bytes, std::uintptr_t hint) {
  return mapWith(PROT_NONE, bytes, hint);
}

bool commit(std::span<std::byte> range) {
  const std::uintptr_t start = startOfPage(addressOf(range.data()));
  const std::uintptr_t end = addressOf(range.data()) + range.size();
  return mprotect(std::bit_cast<void*>(start), end - start, PROT_READ | PROT_WRITE) == 0;
}

std::span<std::byte> grow(std::span<std::byte> range, std::size_t bytes) {
  void* start = mremap(range.data(), range.size(), bytes, MREMAP_MAYMOVE);
  if (start == MAP_FAILED) return {};
  return {static_cast<std::byte*>(start), bytes};
}

// Where one of the next three fails, memory is wasted or slower, and nothing else changes.
void unmap(std::span<std::byte> range) {
  if (!range.empty()) std::ignore = munmap(range.data(), range.size());
}

void release(std::span<std::byte> range) {
  const std::uintptr_t start = roundUp(addressOf(range.data()), pageBytes());
  const std::uintptr_t end = startOfPage(addressOf(range.data()) + range.size());
  if (start < end) std::ignore = madvise(std::bit_cast<void*>(start), end - start, MADV_DONTNEED);
}

void preferHuge(std::span<std::byte> range) {
  std::ignore = madvise(range.data(), range.size(), MADV_HUGEPAGE);
}

std::size_t affordableMemory(std::size_t wanted) {
  constexpr std::size_t kSpareBytes = 32 * kMiB;
  const std::size_t room = mostGiven(PROT_READ | PROT_WRITE, wanted + kSpareBytes);
  return std::min(wanted, room - std::min(kSpareBytes, room / 2));
}

std::size_t affordableAddresses(std::size_t wanted) { return mostGiven(PROT_NONE, wanted * 2) / 2; }

std::size_t machineBytes() {
  static const std::size_t bytes =
      std::min(physicalBytes(), controlGroupMemoryLimit().value_or(kAddressableBytes));
  return bytes;
}

bool isAddressSpaceLimited() {
  return std::ranges::any_of(std::array{RLIMIT_AS, RLIMIT_DATA}, [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  });
}

} // namespace lox::pages
