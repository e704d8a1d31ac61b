// The running thread's stack and registers, as words that may point into the heap.
#pragma once

#include "runtime/heap/block_space.h"

#include <cstdint>
#include <vector>

namespace lox {

// While it lasts, says that nothing in this thread's stack from `frame` up refers to the heap.
// Without one the system is asked, which for the main thread needs /proc.
class ThreadStackEnd {
public:
  explicit ThreadStackEnd(const void* frame);
  ~ThreadStackEnd();
  ThreadStackEnd(const ThreadStackEnd&) = delete;
  ThreadStackEnd& operator=(const ThreadStackEnd&) = delete;

private:
  const std::uintptr_t* outer_;
};

// Appends each object that they point into, and returns how many bytes it looked at.
std::size_t findObjectsOnThreadStack(const BlockSpace& space, std::vector<Object*>& found);

// Clears the stack that a collection has just used. Frames have words that they never write, and a
// pointer left in one would be a root of the next.
[[gnu::noinline]] void wipeThreadStackBelow();

} // namespace lox
