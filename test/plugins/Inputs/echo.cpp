// A backend that writes a word for each event of straight-line code, and accepts classes and
// functions in silence. It builds against the headers of any revision.
#include "frontend/plugin.h"

#include <string>

namespace {

using lox::Name;
using lox::Span;

class EchoEmitter final : public lox::Emitter {
public:
  std::string words;

  void beginFunction(const lox::FunctionHeader&, Span) override {}
  void endFunction(const lox::FunctionSummary&, Span) override {}
  void beginClass(Name, Span) override {}
  void method(Name, Span) override {}
  void endClass(Span) override {}

  void number(double value, Span) override { add(std::to_string(static_cast<int>(value))); }
  void string(std::string_view text, Span) override { add("<" + std::string(text) + ">"); }
  void binary(lox::BinaryOp op, Span) override { add(op == lox::BinaryOp::Add ? "add" : "other"); }
  void defineGlobal(Name name, Span) override { add("define:", name); }
  void getGlobal(Name name, Span) override { add("get:", name); }
  void setGlobal(Name name, Span) override { add("set:", name); }
  void discard(Span) override { add("discard"); }
  void print(Span) override { add("print"); }
  void invoke(Name name, std::uint32_t, Span) override { add("invoke:", name); }

private:
  void add(const std::string& word, Name name = {}) {
    words.append(words.empty() ? "" : " ").append(word).append(name.text);
  }
};

class EchoSession final : public lox::Session {
public:
  explicit EchoSession(lox::Host& host) : host_(host) {}

  lox::Emitter& begin(const lox::Unit&) override { return emitter_.emplace(); }
  void finish() override { host_.write(emitter_->words + "\n"); }

private:
  lox::Host& host_;
  std::optional<EchoEmitter> emitter_;
};

std::unique_ptr<lox::Session> start(lox::Host& host) { return std::make_unique<EchoSession>(host); }

constexpr lox::Backend kBackend{"echo", "writes the events", true, {}, start};

} // namespace

LOXC_PLUGIN(kBackend)
