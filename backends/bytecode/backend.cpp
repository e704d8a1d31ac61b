#include "backends/bytecode/backend.h"

#include "backends/bytecode/disassembler.h"
#include "backends/bytecode/emitter.h"
#include "backends/bytecode/validator.h"
#include "backends/bytecode/vm/interpreter.h"

#include <cassert>

namespace lox::bytecode {
namespace {

class BytecodeSession final : public Session {
public:
  explicit BytecodeSession(Host& host) : host_(host) {}

  Emitter& begin(const Unit& unit) override {
    unit_ = unit.id;
    compiled_ = std::make_unique<CompiledUnit>();
    emitter_ = makeEmitter(host_, *compiled_);
    return *emitter_;
  }

  void finish() override {
    emitter_.reset();
    assert(std::ranges::none_of(compiled_->chunks,
                                [](const Chunk* chunk) { return validate(*chunk).has_value(); }));
    if (host_.format().empty()) return run();
    for (const Chunk* chunk : compiled_->chunks)
      host_.write(disassemble(*chunk, host_.dialect() == Dialect::Clox));
  }

private:
  void run() {
    if (!vm_) {
      const LoadOptions options{.trace = host_.option("trace").has_value(),
                                .interactive = host_.interactive()};
      vm_ = std::make_unique<Interpreter>(host_.runtime(), options);
    }
    vm_->run(std::move(compiled_), unit_);
  }

  Host& host_;
  std::uint32_t unit_ = 0;
  std::unique_ptr<CompiledUnit> compiled_;
  std::unique_ptr<Emitter> emitter_;
  std::unique_ptr<Interpreter> vm_; // Made by the first run.
};

constexpr std::array kFormats{Format{"bytecode", "the instructions of each function"}};

constexpr Backend kBackend{
    .name = "vm",
    .summary = "a stack machine that starts at once",
    .runs = true,
    .formats = kFormats,
    .start = [](Host& host) -> std::unique_ptr<Session> {
      return std::make_unique<BytecodeSession>(host);
    },
};

} // namespace

const Backend& backend() { return kBackend; }

} // namespace lox::bytecode
