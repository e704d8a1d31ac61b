// Compiles one function of low-level IR and links it into this process with ORC.
#pragma once

#include "backends/llvm/codegen/effort.h"

#include <chrono>
#include <cstdint>
#include <memory>
#include <span>
#include <string>

namespace llvm {
class LLVMContext;
class Module;
} // namespace llvm

namespace lox::jit {

// It shares nothing with the program's thread, so it may pass to another and back.
struct Job {
  enum class Dump : std::uint8_t { None, Llvm, Assembly };

  Job(const std::string& name, Dump dump, bool verifies);
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job();

  std::string name; // Of the module's first function, and of no other job's.
  Dump dump;
  bool verifies;
  std::unique_ptr<llvm::LLVMContext> context;
  std::unique_ptr<llvm::Module> module;

  // Results.
  std::span<const std::byte> code; // Empty if linking failed.
  std::string text;                // The dump, or the reason for the failure.
  std::chrono::nanoseconds time{};
};

class Orc {
public:
  explicit Orc(Effort effort);
  Orc(const Orc&) = delete;
  Orc& operator=(const Orc&) = delete;
  ~Orc(); // Frees all the code.

  void compile(Job& job);
  void discardCode();

private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

} // namespace lox::jit
