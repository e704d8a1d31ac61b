// Address space from the operating system.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace lox {

inline constexpr std::size_t kMiB = std::size_t{1} << 20;

constexpr std::size_t roundUp(std::size_t size, std::size_t unit) {
  return (size + unit - 1) / unit * unit;
}

inline std::uintptr_t addressOf(const void* pointer) {
  return reinterpret_cast<std::uintptr_t>(pointer);
}

namespace pages {

// More than any machine has, and little enough to reserve twice over.
inline constexpr std::size_t kAddressableBytes = std::size_t{1} << 42;

inline constexpr std::size_t kHugeBytes = std::size_t{2} << 20;

// Zeroed, writable, and backed only once touched; at `hint` if that is free. Empty on failure.
std::span<std::byte> map(std::size_t bytes, std::uintptr_t hint = 0);
// Lengthens a mapping, which may move it. Empty on failure, and `range` is then as it was.
std::span<std::byte> grow(std::span<std::byte> range, std::size_t bytes);
void unmap(std::span<std::byte> range);
// Gives the memory back and keeps the addresses.
void release(std::span<std::byte> range);
void preferHuge(std::span<std::byte> range);
// The machine's memory, or the share of it that this process's control group allows.
std::size_t machineBytes();
// Whether `ulimit` restricts this process's address space or its data.
bool isAddressSpaceLimited();

} // namespace pages
} // namespace lox
