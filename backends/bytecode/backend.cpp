#include "backends/bytecode/backend.h"

#include "backends/bytecode/disassembler.h"
#include "backends/bytecode/emitter.h"
#include "backends/bytecode/load/listing.h"
#include "backends/bytecode/verify/stages.h"
#include "backends/bytecode/vm/interpreter.h"

namespace lox::bytecode {
namespace {

constexpr Format kBytecodeFormat{"bytecode", "the instructions of each function"};
constexpr Format kVmCodeFormat{"vm-code", "those instructions as the VM loads them"};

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
    Runtime& runtime = host_.runtime();
    if (runtime.options.verify) verifyCompiled(*compiled_, runtime);

    if (host_.format() == kBytecodeFormat.name) {
      for (const Chunk* chunk : compiled_->chunks)
        host_.write(disassemble(*chunk, host_.dialect() == Dialect::Clox));
    } else if (host_.format() == kVmCodeFormat.name) {
      CodeStore store(runtime, loadOptions());
      host_.write(listLoaded(*compiled_, unit_, store));
    } else {
      if (!vm_) vm_ = std::make_unique<Interpreter>(runtime, loadOptions());
      vm_->run(std::move(compiled_), unit_);
    }
  }

private:
  [[nodiscard]] LoadOptions loadOptions() const {
    return {.trace = host_.option("trace").has_value(), .interactive = host_.interactive()};
  }

  Host& host_;
  std::uint32_t unit_ = 0;
  std::unique_ptr<CompiledUnit> compiled_;
  std::unique_ptr<Emitter> emitter_;
  std::unique_ptr<Interpreter> vm_; // Made by the first run.
};

constexpr std::array kFormats{kBytecodeFormat, kVmCodeFormat};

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
