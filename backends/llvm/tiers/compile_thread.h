// Runs LLVM beside the program, one job at a time. It has no queue: the program's thread chooses
// each job when the last is done, from the freshest heat and feedback.
#pragma once

#include "backends/llvm/codegen/orc.h"

#include <memory>
#include <thread>

namespace lox::jit {

class CompileThread {
public:
  // With `synchronous`, or if no thread can be had, `start` does the job itself.
  CompileThread(Effort effort, bool synchronous);
  CompileThread(const CompileThread&) = delete;
  CompileThread& operator=(const CompileThread&) = delete;
  ~CompileThread(); // Does not wait for a job in progress.

  void start(std::unique_ptr<Job> job); // Only once the last has been taken.
  std::unique_ptr<Job> takeFinished();  // Or null. Cheap enough to poll.
  // Nothing will run the code of the jobs so far. It is freed before the next job is done.
  void discardCode() { isCodeDead_ = true; }

private:
  struct Shared;

  bool synchronous_;
  bool isCodeDead_ = false;
  std::shared_ptr<Shared> shared_;
  std::thread thread_;
};

} // namespace lox::jit
