// A backend that compiles Lox's arithmetic for dc, the Unix calculator, which works to any
// precision.
//
// dc is a stack machine and the parser's events are stack-shaped, so each event is a word or two of
// output. The events that are left out, such as those of strings and loops, become compile errors.
#include "frontend/plugin.h"

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <string>

namespace {

using lox::Span;

class DcEmitter final : public lox::Emitter {
public:
  DcEmitter(lox::Host& host, std::string_view source) : host_(host), source_(source) {}

  [[nodiscard]] const std::string& program() const { return program_; }

  void beginFunction(const lox::FunctionHeader& header, Span) override {
    if (header.kind != lox::FunctionKind::Script) host_.reject("dc has no functions.");
  }
  void endFunction(const lox::FunctionSummary&, Span) override {}

  // The digits as they were written, of which the double may have lost some.
  void number(double, Span span) override { word(spelling(span)); }

  void unary(lox::UnaryOp op, Span) override {
    if (op != lox::UnaryOp::Negate) host_.reject("dc has no booleans.");
    word("_1 *");
  }

  void binary(lox::BinaryOp op, Span span) override {
    using enum lox::BinaryOp;
    if (op != Add && op != Subtract && op != Multiply && op != Divide) {
      host_.reject("dc has only + - * and /.");
    }
    word(spelling(span));
  }

  // Globals live in dc's array g, numbered in the order of their definition.
  void defineGlobal(lox::Name name, Span) override {
    globals_.emplace(name.text, globals_.size());
    word(indexOf(name));
    program_ += ":g\n";
  }
  void getGlobal(lox::Name name, Span) override { word(indexOf(name) + " ;g"); }
  void setGlobal(lox::Name name, Span) override { word("d " + indexOf(name) + " :g"); }

  void print(Span) override { program_ += "p c\n"; }
  void discard(Span) override { program_ += "c\n"; }

private:
  [[nodiscard]] std::string_view spelling(Span span) const {
    return source_.substr(span.offset, span.length);
  }

  void word(std::string_view text) { program_.append(text) += ' '; }

  std::string indexOf(lox::Name name) {
    const auto found = globals_.find(name.text);
    if (found != globals_.end()) return std::to_string(found->second);
    host_.reject("Undefined variable.");
    return {};
  }

  lox::Host& host_;
  std::string_view source_;
  std::string program_;
  std::map<std::string_view, std::size_t> globals_;
};

class DcSession final : public lox::Session {
public:
  explicit DcSession(lox::Host& host) : host_(host) {}

  lox::Emitter& begin(const lox::Unit& unit) override { return emitter_.emplace(host_, unit.text); }

  void finish() override {
    host_.write(host_.option("digits").value_or("20"));
    host_.write(" k\n");
    host_.write(emitter_->program());
  }

private:
  lox::Host& host_;
  std::optional<DcEmitter> emitter_;
};

std::unique_ptr<lox::Session> start(lox::Host& host) { return std::make_unique<DcSession>(host); }

constexpr std::array kFormats{lox::Format{"dc", "a program for the dc calculator"}};
constexpr lox::Backend kBackend{.name = "dc",
                                .summary = "compiles arithmetic for dc",
                                .runs = false,
                                .formats = kFormats,
                                .start = start};

} // namespace

LOXC_PLUGIN(kBackend)
