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
// The same, but only the addresses. Of the system's limits, they count towards `ulimit -v` alone
// until `commit` makes some of them usable.
std::span<std::byte> reserve(std::size_t bytes, std::uintptr_t hint = 0);
// Every page that `range` touches. Those that are usable already keep their contents.
[[nodiscard]] bool commit(std::span<std::byte> range);
// Lengthens a mapping, which may move it. Empty on failure, and `range` is then as it was.
std::span<std::byte> grow(std::span<std::byte> range, std::size_t bytes);
void unmap(std::span<std::byte> range);
// Gives back the memory of the pages that lie wholly in `range`, and keeps the addresses.
void release(std::span<std::byte> range);
void preferHuge(std::span<std::byte> range);

// How much of `wanted` to map or commit, and how much to reserve: all of it, unless that would
// leave the rest of the process short.
std::size_t affordableMemory(std::size_t wanted);
std::size_t affordableAddresses(std::size_t wanted);
// The machine's memory, or the share of it that this process's control groups allow.
std::size_t machineBytes();
// Whether `ulimit` restricts this process's address space or its data.
bool isAddressSpaceLimited();

} // namespace pages
} // namespace lox
