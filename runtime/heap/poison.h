// Makes a use of freed heap memory show: AddressSanitizer reports it, and under --gc-stress it
// reads a pattern that is no valid object.
#pragma once

#include <cstddef>
#include <cstring>
#include <span>

#if defined(__SANITIZE_ADDRESS__)
#define LOXC_ASAN
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define LOXC_ASAN
#endif
#endif

#ifdef LOXC_ASAN
#include <sanitizer/asan_interface.h>
#endif

namespace lox {

#ifdef LOXC_ASAN
inline constexpr bool kAddressSanitizer = true;
#else
inline constexpr bool kAddressSanitizer = false;
#endif

inline void unpoison([[maybe_unused]] std::span<std::byte> memory) {
#ifdef LOXC_ASAN
  ASAN_UNPOISON_MEMORY_REGION(memory.data(), memory.size());
#endif
}

inline void poison(std::span<std::byte> memory) {
  constexpr int kPattern = 0xDB;
  unpoison(memory);
  std::memset(memory.data(), kPattern, memory.size());
#ifdef LOXC_ASAN
  ASAN_POISON_MEMORY_REGION(memory.data(), memory.size());
#endif
}

} // namespace lox
