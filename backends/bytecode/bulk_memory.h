// Memory for what grows with the length of the source. A long program's time would otherwise go
// mostly on page faults, so large blocks come in huge pages.
#pragma once

#include <memory>
#include <memory_resource>
#include <span>
#include <type_traits>
#include <vector>

namespace lox::bytecode {

std::pmr::memory_resource* bulkMemory();

template <class T>
class BulkVector : public std::pmr::vector<T> {
public:
  BulkVector() : std::pmr::vector<T>(bulkMemory()) {}
};

// Copies that live as long as the pool.
class Pool {
public:
  template <class T>
  std::span<std::remove_const_t<T>> keep(std::span<T> items) {
    if (items.empty()) return {};
    auto* copy =
        static_cast<std::remove_const_t<T>*>(storage_.allocate(items.size_bytes(), alignof(T)));
    std::uninitialized_copy(items.begin(), items.end(), copy);
    return {copy, items.size()};
  }

private:
  std::pmr::monotonic_buffer_resource storage_{bulkMemory()};
};

} // namespace lox::bytecode
