// A host like the REPL's, which fails the test if a backend says anything to it.
#pragma once

#include "frontend/plugin.h"

#include <gtest/gtest.h>

namespace lox {

class SilentHost final : public Host {
public:
  explicit SilentHost(Runtime& shared) : runtime_(shared) {}

  [[nodiscard]] Dialect dialect() const override { return Dialect::Lox; }
  [[nodiscard]] std::string_view format() const override { return {}; }
  [[nodiscard]] std::optional<std::string_view> option(std::string_view) const override {
    return std::nullopt;
  }
  [[nodiscard]] bool interactive() const override { return true; }
  Runtime& runtime() override { return runtime_; }
  void write(std::string_view text) override { ADD_FAILURE() << text; }
  void log(std::string_view text) override { write(text); }
  void reject(std::string_view message) override { write(message); }
  void fail(int, std::string_view message) override { write(message); }

private:
  Runtime& runtime_;
};

} // namespace lox
