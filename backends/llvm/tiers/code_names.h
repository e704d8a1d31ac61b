// Tells gdb, and perf on request, which Lox function each piece of machine code is.
#pragma once

#include <cstddef>
#include <cstdio>
#include <list>
#include <span>
#include <string>

namespace lox::jit {

class CodeNames {
public:
  explicit CodeNames(bool forPerf);
  CodeNames(const CodeNames&) = delete;
  CodeNames& operator=(const CodeNames&) = delete;
  ~CodeNames();

  void add(const std::string& name, std::span<const std::byte> code);

private:
  struct Entry;

  std::list<Entry> entries_;
  std::FILE* perfMap_ = nullptr;
};

} // namespace lox::jit
