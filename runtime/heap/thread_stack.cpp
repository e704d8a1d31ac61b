#include "runtime/heap/thread_stack.h"

#include "runtime/heap/poison.h"
#include "runtime/host/refusal.h"

#include <array>
#include <cstring>
#include <utility>

#include <pthread.h>

#ifdef LOXC_ASAN
// This check would move locals off the stack, where the collector cannot see them.
// NOLINTNEXTLINE(bugprone-reserved-identifier,readability-identifier-naming)
extern "C" const char* __asan_default_options() { return "detect_stack_use_after_return=0"; }
#endif

namespace lox {
namespace {

thread_local const std::uintptr_t* stackEnd = nullptr;

const std::uintptr_t* findStackEnd() {
  pthread_attr_t attributes;
  void* lowest = nullptr;
  std::size_t size = 0;
  int error = pthread_getattr_np(pthread_self(), &attributes);
  if (error == 0) {
    error = pthread_attr_getstack(&attributes, &lowest, &size);
    pthread_attr_destroy(&attributes);
  }
  if (error != 0) throw Refusal("the bounds of this thread's stack", error);
  return static_cast<const std::uintptr_t*>(lowest) + size / sizeof(std::uintptr_t);
}

[[gnu::noinline, gnu::no_sanitize_address, gnu::no_sanitize_thread]] std::size_t
scanFromHere(const BlockSpace& space, std::vector<Object*>& found) {
  if (stackEnd == nullptr) stackEnd = findStackEnd();
  const auto* start = static_cast<const std::uintptr_t*>(__builtin_frame_address(0));
  for (const std::uintptr_t* word = start; word < stackEnd; ++word)
    if (Object* object = space.find(*word)) found.push_back(object);
  return addressOf(stackEnd) - addressOf(start);
}

} // namespace

ThreadStackEnd::ThreadStackEnd(const void* frame)
    : outer_(std::exchange(stackEnd, static_cast<const std::uintptr_t*>(frame))) {}

ThreadStackEnd::~ThreadStackEnd() { stackEnd = outer_; }

[[gnu::no_sanitize_address]] void wipeThreadStackBelow() {
  constexpr std::size_t kCollectorBytes = 2048;
  std::array<std::byte, kCollectorBytes> below;
  explicit_bzero(below.data(), below.size());
}

std::size_t findObjectsOnThreadStack(const BlockSpace& space, std::vector<Object*>& found) {
  __builtin_unwind_init(); // Saves every callee-saved register in this frame.
  // Volatile, so that the call is no tail call, which would give the frame up first.
  const volatile std::size_t bytes = scanFromHere(space, found);
  return bytes;
}

} // namespace lox
