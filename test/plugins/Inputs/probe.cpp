// A backend that accepts only the empty program. Macros make it unfit in one way or another.
#include "frontend/plugin.h"

#include <array>
#include <stdexcept>
#include <string>

#ifndef NAME
#define NAME "probe"
#endif
#ifndef FORMAT
#define FORMAT "nothing"
#endif
#ifndef REVISION
#define REVISION lox::kPluginRevision
#endif

namespace {

class Probe final : public lox::Session, lox::Emitter {
public:
  explicit Probe(lox::Host& host) : host_(host) {}

  lox::Emitter& begin(const lox::Unit&) override { return *this; }
  void beginFunction(const lox::FunctionHeader&, lox::Span) override {}
  void endFunction(const lox::FunctionSummary&, lox::Span) override {}

  void finish() override {
    if (const auto message = host_.option("throw")) throw std::runtime_error(std::string(*message));
    if (const auto message = host_.option("fail")) host_.fail(73, *message);
    host_.write("probed\n");
  }

private:
  lox::Host& host_;
};

std::unique_ptr<lox::Session> start(lox::Host& host) { return std::make_unique<Probe>(host); }

constexpr lox::Format kFormat{FORMAT, "prints nothing"};
constexpr lox::Backend kBackend{NAME, "runs nothing", true, {&kFormat, 1}, start};

// What follows the structure is none of the driver's business, whichever revision this is.
constexpr struct {
  lox::Plugin plugin{REVISION, &kBackend};
  std::array<std::intptr_t, 2> unrelated{-1, -1};
} kData;

} // namespace

extern "C" const lox::Plugin* loxc_plugin_v1() { return &kData.plugin; }
