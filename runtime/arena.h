// Zeroed memory for what lives as long as the runtime: names, globals, functions and caches.
//
// It asks for addresses below 2 GiB, where machine code can name them in 32 bits. Nothing depends
// on getting them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <new>
#include <span>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace lox {

class Arena {
public:
  Arena() = default;
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena();

  // Throws std::bad_alloc when the system has no more.
  void* allocate(std::size_t bytes, std::size_t alignment);

  template <class T, class... Args>
  T* make(Args&&... args) {
    static_assert(std::is_trivially_destructible_v<T>);
    return new (allocate(sizeof(T), alignof(T))) T{std::forward<Args>(args)...};
  }

  // Items whose bytes are all zero. Their pages cost nothing until touched.
  template <class T>
  std::span<T> zeroed(std::size_t count) {
    static_assert(std::is_trivially_destructible_v<T>);
    // NOLINTNEXTLINE(bugprone-sizeof-expression): T may well be a pointer.
    return {static_cast<T*>(allocate(sizeof(T) * count, alignof(T))), count};
  }

  std::string_view copy(std::string_view text) {
    const std::span<char> bytes = zeroed<char>(text.size());
    std::ranges::copy(text, bytes.begin());
    return {bytes.data(), bytes.size()};
  }

private:
  std::vector<std::span<std::byte>> chunks_;
  std::size_t used_ = 0; // Of the last chunk.
};

} // namespace lox
