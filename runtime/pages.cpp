#include "runtime/pages.h"

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

namespace lox::pages {

std::span<std::byte> map(std::size_t bytes, std::uintptr_t hint) {
  void* start = mmap(std::bit_cast<void*>(hint), bytes, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (start == MAP_FAILED) return {};
  return {static_cast<std::byte*>(start), bytes};
}

std::span<std::byte> grow(std::span<std::byte> range, std::size_t bytes) {
  void* start = mremap(range.data(), range.size(), bytes, MREMAP_MAYMOVE);
  if (start == MAP_FAILED) return {};
  return {static_cast<std::byte*>(start), bytes};
}

void unmap(std::span<std::byte> range) {
  if (!range.empty()) munmap(range.data(), range.size());
}

void release(std::span<std::byte> range) { madvise(range.data(), range.size(), MADV_DONTNEED); }

void preferHuge(std::span<std::byte> range) { madvise(range.data(), range.size(), MADV_HUGEPAGE); }

std::size_t machineBytes() {
  const auto physical = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE));
  const int file = open("/sys/fs/cgroup/memory.max", O_RDONLY | O_CLOEXEC);
  if (file < 0) return physical;
  std::array<char, 32> text{};
  std::size_t allowed = physical; // The file says "max" when there is no limit.
  if (const ssize_t size = read(file, text.data(), text.size()); size > 0)
    std::from_chars(text.data(), text.data() + size, allowed);
  close(file);
  return std::min(physical, allowed);
}

bool isAddressSpaceLimited() {
  return std::ranges::any_of(std::array{RLIMIT_AS, RLIMIT_DATA}, [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  });
}

} // namespace lox::pages
