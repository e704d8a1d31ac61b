// A backend that lists comments among `print` statements and imports, and a native beside it.
// Options make it write by other routes than Host::write, or throw.
#include "frontend/plugin.h"

#include <array>
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iostream>
#include <string>

namespace {

using lox::Span;

// It runs while the library is being loaded.
[[maybe_unused]] const bool kLoaded = std::getenv("THROW_ON_LOAD") == nullptr ? true : throw 42;

class Lister final : public lox::Session, lox::Emitter {
public:
  explicit Lister(lox::Host& host) : host_(host) { throwIf("start"); }
  Lister(const Lister&) = delete;
  Lister& operator=(const Lister&) = delete;
  ~Lister() override {
    if (host_.option("farewell")) host_.write(std::string(100'000, '.') + "\nfarewell\n");
  }

  lox::Emitter& begin(const lox::Unit& unit) override {
    text_ = unit.text;
    return *this;
  }
  void finish() override {
    throwIf("finish");
    if (host_.option("fail")) host_.fail(73, "failed");
    if (host_.option("stdio")) std::printf("stdio\n");
    if (host_.option("cout")) {
      std::ios::sync_with_stdio(false);
      std::cout << "cout\n";
    }
    if (const auto path = host_.option("ofstream")) {
      static std::ofstream file{std::string(*path)};
      file << "ofstream\n";
    }
  }

  [[nodiscard]] bool hearsComments() const override { return true; }
  void comment(std::string_view text, Span span) override {
    if (text == "// reject") host_.reject("Rejected.");
    const bool isInUnit = span.offset < text_.size();
    if (isInUnit && text_.substr(span.offset, span.length) != text) host_.fail(1, "wrong span");
    host_.write(std::to_string(span.line) + (isInUnit ? " " : " imported ") + std::string(text) +
                "\n");
  }

  void beginFunction(const lox::FunctionHeader&, Span) override { throwIf("event"); }
  void endFunction(const lox::FunctionSummary&, Span) override { host_.write("end\n"); }
  void number(double, Span) override {}
  void string(std::string_view, Span) override {}
  void builtin(std::string_view, Span) override {}
  void call(std::uint32_t, Span) override {}
  void binary(lox::BinaryOp, Span) override {}
  void print(Span) override { host_.write("print\n"); }
  void beginImport(const lox::Import&, Span) override { host_.write("import\n"); }
  void endImport(Span) override { host_.write("imported\n"); }

private:
  void throwIf(std::string_view when) {
    if (host_.option("throw") == when) throw 42;
  }

  lox::Host& host_;
  std::string_view text_;
};

std::unique_ptr<lox::Session> start(lox::Host& host) { return std::make_unique<Lister>(host); }
lox::native::Value answer(lox::native::Call& call) { return call.number(42); }

constexpr std::array kFormats{lox::Format{"comments", "lists the comments"}};
constexpr lox::Backend kBackend{"lister", "lists comments", false, kFormats, start};
constexpr std::array kNatives{lox::native::Function{"answer", "", 0, {}, answer}};

} // namespace

LOXC_PLUGIN(kBackend, kNatives)
