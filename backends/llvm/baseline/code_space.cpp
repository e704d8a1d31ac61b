#include "backends/llvm/baseline/code_space.h"

#include "runtime/host/refusal.h"
#include "runtime/pages.h"

#include <cerrno>
#include <cstring>
#include <new>

#include <sys/mman.h>

namespace lox::jit {
namespace {

constexpr std::size_t kChunkBytes = std::size_t{4} << 20;
constexpr std::size_t kPageBytes = 4096;
constexpr std::size_t kAlignment = 16;

} // namespace

CodeSpace::~CodeSpace() {
  for (const auto chunk : chunks_) pages::unmap(chunk);
}

std::span<const std::byte> CodeSpace::add(std::span<const std::uint8_t> code) {
  if (chunks_.empty() || used_ + code.size() > chunks_.back().size()) {
    const auto chunk = pages::map(roundUp(code.size(), kChunkBytes));
    if (chunk.empty()) throw std::bad_alloc();
    chunks_.push_back(chunk);
    used_ = 0;
  }
  std::byte* start = chunks_.back().data() + used_;
  const std::size_t before = used_ % kPageBytes;
  const auto protect = [&](int access) {
    if (mprotect(start - before, before + code.size(), PROT_READ | access) == 0) return;
    if (errno == ENOMEM) throw std::bad_alloc();
    throw Refusal("executable memory, which the JIT needs", errno);
  };
  protect(PROT_WRITE);
  std::memcpy(start, code.data(), code.size());
  protect(PROT_EXEC);
  used_ += roundUp(code.size(), kAlignment);
  return {start, code.size()};
}

} // namespace lox::jit
