#include "backends/bytecode/bulk_memory.h"

#include "runtime/pages.h"

#include <new>

namespace lox::bytecode {
namespace {

// Clearing a huge page takes about as long as faulting this much in small ones.
constexpr std::size_t kLargeBytes = std::size_t{256} << 10;

class BulkResource final : public std::pmr::memory_resource {
  void* do_allocate(std::size_t bytes, std::size_t alignment) override {
    if (bytes < kLargeBytes) return std::pmr::new_delete_resource()->allocate(bytes, alignment);
    const std::span<std::byte> range = pages::map(roundUp(bytes, pages::kHugeBytes));
    if (range.empty()) throw std::bad_alloc();
    pages::preferHuge(range);
    return range.data();
  }

  void do_deallocate(void* start, std::size_t bytes, std::size_t alignment) override {
    if (bytes < kLargeBytes)
      std::pmr::new_delete_resource()->deallocate(start, bytes, alignment);
    else
      pages::unmap({static_cast<std::byte*>(start), roundUp(bytes, pages::kHugeBytes)});
  }

  [[nodiscard]] bool do_is_equal(const memory_resource& other) const noexcept override {
    return this == &other;
  }
};

} // namespace

std::pmr::memory_resource* bulkMemory() {
  static BulkResource stateless;
  return &stateless;
}

} // namespace lox::bytecode
