// The slow halves of allocation, the write barrier and counting heat. They are rare but everywhere,
// so they save the general registers themselves, and the code around them need not. The registers
// go on the stack, where the collector finds them.
//
// Allocation also wipes the stack that it used. The runtime's frames have words that it never
// writes, and a pointer left in one would be found by every later collection. For the same
// reason it clears rax, which holds the end of the spent run and may be pushed as padding.
#include "backends/llvm/support/entries.h"
#include "backends/llvm/support/executor.h"

namespace lox::jit {
namespace {

// As `guarded`, with the stub's frame between the generated code and this one.
template <class Body>
auto guardedFrom(const Site* site, const CallFrame* stub, Body body) {
  return guardedIn(stub->outer, site->function, site,
                   [&](Runtime& runtime) { return body(runtime.heap); });
}

} // namespace

extern "C" {

[[gnu::used, gnu::visibility("hidden")]] void* lox_refill_body(Site* site, std::size_t sizeClass,
                                                               const CallFrame* stub) {
  return guardedFrom(site, stub, [&](Heap& heap) { return heap.refill(sizeClass); });
}

// Returns the caller's rax, which a preserve_most function without a result must keep.
[[gnu::used, gnu::visibility("hidden")]] std::uintptr_t
lox_remember_body(Site* site, Object* object, const CallFrame* stub, std::uintptr_t rax) {
  guardedFrom(site, stub, [&](Heap& heap) { heap.remember(object); });
  return rax;
}

[[gnu::used, gnu::visibility("hidden")]] std::size_t lox_warm_body(Site* site, Warmth* warmth,
                                                                   const CallFrame* stub) {
  return guardedFrom(site, stub, [&](Heap&) { return warmth->ranOut(*warmth) ? 1 : 0; });
}

} // extern "C"
} // namespace lox::jit

asm(R"(
  .pushsection .text
  .irp name, lox_refill, lox_remember, lox_warm
  .globl \name
  .type \name, @function
\name:
  .cfi_startproc
  push %rbp
  .cfi_def_cfa_offset 16
  .cfi_offset %rbp, -16
  mov %rsp, %rbp
  .cfi_def_cfa_register %rbp
  .irp register, rdi, rsi, rdx, rcx, r8, r9, r10, r11
  push %\register
  .endr
  mov %rbp, %rdx
  .ifc \name, lox_refill
  xor %eax, %eax
  .endif
  mov %rax, %rcx
  call \name\()_body
  .ifc \name, lox_refill
  pxor %xmm0, %xmm0
  .set .Lbelow, 0
  .rept 32
  .set .Lbelow, .Lbelow + 16
  movaps %xmm0, -.Lbelow(%rsp)
  .endr
  .endif
  .irp register, r11, r10, r9, r8, rcx, rdx, rsi, rdi
  pop %\register
  .endr
  pop %rbp
  .cfi_def_cfa %rsp, 8
  ret
  .cfi_endproc
  .size \name, . - \name
  .endr
  .popsection
)");
