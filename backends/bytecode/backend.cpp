#include "backends/bytecode/backend.h"

#include "backends/bytecode/disassembler.h"
#include "backends/bytecode/emitter.h"
#include "backends/bytecode/validator.h"
#include "backends/bytecode/vm/machine.h"

#include <cassert>

namespace lox::bytecode {
namespace {

class BytecodeSession final : public Session {
public:
  explicit BytecodeSession(Host& host) : host_(host) {}

  Emitter& begin(const Unit& unit) override {
    unit_ = unit.id;
    program_ = std::make_unique<Program>();
    emitter_ = makeEmitter(host_, *program_);
    return *emitter_;
  }

  void finish() override {
    emitter_.reset();
    assert(std::ranges::none_of(program_->chunks,
                                [](const Chunk* chunk) { return validate(*chunk).has_value(); }));
    if (host_.format().empty()) return run();
    for (const Chunk* chunk : program_->chunks)
      host_.write(disassemble(*chunk, host_.dialect() == Dialect::Clox));
  }

private:
  void run() {
    if (!machine_) {
      const LoadOptions options{.trace = host_.option("trace").has_value(),
                                .interactive = host_.interactive()};
      machine_ = std::make_unique<Machine>(host_.runtime(), options);
    }
    machine_->run(std::move(program_), unit_);
  }

  Host& host_;
  std::uint32_t unit_ = 0;
  std::unique_ptr<Program> program_;
  std::unique_ptr<Emitter> emitter_;
  std::unique_ptr<Machine> machine_; // Made by the first run.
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
