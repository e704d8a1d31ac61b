// Tells gdb, and perf on request, which Lox function each piece of machine code is.
#pragma once

#include <cstddef>
#include <cstdio>
#include <memory>
#include <span>
#include <string>

namespace lox::jit {

class CodeNames {
public:
  struct Entry;
  struct Forget {
    void operator()(Entry* entry) const;
  };
  using Name = std::unique_ptr<Entry, Forget>; // gdb knows it for as long as this lasts.

  explicit CodeNames(bool forPerf);
  CodeNames(const CodeNames&) = delete;
  CodeNames& operator=(const CodeNames&) = delete;
  ~CodeNames();

  [[nodiscard]] Name add(const std::string& name, std::span<const std::byte> code);

private:
  std::FILE* perfMap_ = nullptr;
};

} // namespace lox::jit
