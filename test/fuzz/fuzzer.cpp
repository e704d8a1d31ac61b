// Feeds any bytes to the scanner and parser, in both dialects, with each emitter behind them.
// Nothing runs: an input fails if it trips a sanitizer, if a backend's output is malformed, or if
// the emitter changes which errors the parser finds.
//
// No input can reach a file: no native is called, and a parser that is given no Modules only checks
// the syntax of an import.
#include "backends/ast/printers.h"
#include "backends/ast/tree_builder.h"
#include "backends/bytecode/disassembler.h"
#include "backends/bytecode/emitter.h"
#include "backends/bytecode/verify/bytecode.h"
#include "backends/llvm/aot/image_code.h"
#include "backends/llvm/ir/module.h"
#include "backends/llvm/ir/program.h"
#include "backends/llvm/ir/recorder.h"
#include "frontend/parser.h"
#include "runtime/runtime.h"

#include <llvm/IR/Verifier.h>

#include <cstdlib>

namespace lox {
namespace {

void require(bool holds, std::string_view fault) {
  if (holds) return;
  llvm::errs() << "loxc-fuzz: " << fault << "\n";
  std::abort();
}

void verify(const llvm::Module& module, std::string_view fault) {
  require(!llvm::verifyModule(module, &llvm::errs()), fault);
}

// Making a runtime costs more than parsing an input. It gathers names, so it is replaced at times.
Runtime& recentRuntime() {
  constexpr std::size_t kUses = 500;
  static std::optional<Runtime> runtime;
  static std::size_t uses = 0;
  if (uses++ % kUses == 0) runtime.emplace();
  return *runtime;
}

// One source in one dialect.
class Trial final : public Host {
public:
  Trial(const Source& source, Dialect dialect) : source_(source), dialect_(dialect) {}

  void run() {
    ParseTrace trace;
    valid_ = Parser(source_, nullptr, {.dialect = dialect_, .trace = &trace}).parse().empty();
    checkTree();
    checkBytecode();
    checkIr();
  }

private:
  // Whether the emitter heard a whole program.
  bool parseInto(Emitter& emitter, Recovery recovery) {
    rejected_ = false;
    const ParseOptions options{.dialect = dialect_, .recovery = recovery};
    const bool accepted = parser_.emplace(source_, &emitter, options).parse().empty();
    require(accepted == (valid_ && !rejected_), "the parses disagree on whether there is an error");
    return accepted;
  }

  void checkTree() {
    ast::Tree tree;
    ast::TreeBuilder builder(tree, source_.text());
    if (!parseInto(builder, Recovery::Careful)) return;
    ast::toSExpressions(tree);
    ast::toGraphviz(tree);
  }

  void checkBytecode() {
    bytecode::CompiledUnit compiled;
    if (!parseInto(*bytecode::makeEmitter(*this, compiled), Recovery::Book)) return;
    for (const bytecode::Chunk* chunk : compiled.chunks) {
      const std::optional<std::string> fault = bytecode::validate(*chunk);
      require(!fault, fault.value_or(""));
      bytecode::disassemble(*chunk, dialect_ == Dialect::Clox);
    }
  }

  void checkIr() {
    jit::Program program(runtime());
    if (!parseInto(*jit::makeRecorder(program, program.addUnit({.keepsNames = true})),
                   Recovery::Book))
      return;
    const auto high = program.wholeIr(source_.path());
    verify(high->module, "the high-level IR is malformed");
    llvm::Module low("lowered", high->context);
    jit::translateWholeProgram(program, low);
    verify(low, "the low-level IR is malformed");
  }

  [[nodiscard]] Dialect dialect() const override { return dialect_; }
  [[nodiscard]] std::string_view format() const override { return {}; }
  [[nodiscard]] std::optional<std::string_view> option(std::string_view) const override {
    return std::nullopt;
  }
  [[nodiscard]] bool interactive() const override { return false; }
  Runtime& runtime() override { return runtime_; }
  void write(std::string_view text) override { require(false, text); }
  void log(std::string_view text) override { require(false, text); }
  void fail(int, std::string_view message) override { require(false, message); }
  void reject(std::string_view message) override {
    rejected_ = true;
    parser_->reject(message);
  }

  const Source& source_;
  const Dialect dialect_;
  Runtime& runtime_ = recentRuntime();
  std::optional<Parser> parser_;
  bool valid_ = false;
  bool rejected_ = false; // By a limit of the backend's own.
};

} // namespace
} // namespace lox

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const lox::Source source("input.lox", std::string(data, size));
  for (const lox::Dialect dialect : {lox::Dialect::Lox, lox::Dialect::Clox})
    lox::Trial(source, dialect).run();
  return 0;
}
