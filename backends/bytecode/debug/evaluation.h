// Expressions that the user of a debugger types. Each is compiled as a function that captures the
// variables it names, and is called on top of the program's frames.
#pragma once

#include "backends/bytecode/debug/call_view.h"
#include "backends/bytecode/debug/debugger.h"
#include "frontend/global_names.h"

#include <map>
#include <tuple>

namespace lox::bytecode {

class Evaluator {
public:
  // That of every function which comes from an expression. The program's is 0.
  static constexpr std::uint32_t kUnit = 1;

  explicit Evaluator(Interpreter& vm) : vm_(vm) {}

  Evaluation evaluate(const std::string& text, const CallView& call, const GlobalNames& globals);
  [[nodiscard]] bool isRunning() const { return isRunning_; }

private:
  // It is kept, since it may leave a closure behind, and a breakpoint's condition runs often.
  struct Compiled {
    explicit Compiled(const std::string& text) : source("<expression>", text) {}

    Source source;
    CompiledUnit unit;
    VmFunction* function = nullptr; // Null if there is an error.
    std::vector<std::string_view> captures;
    std::string error;
  };
  using Key = std::tuple<std::string, std::vector<std::string_view>, const GlobalNames*, bool>;

  const Compiled& compile(const std::string& text, const CallView& call,
                          const GlobalNames& globals);
  Evaluation run(const Compiled& compiled, const CallView& call);

  Interpreter& vm_;
  std::map<Key, Compiled> compiled_;
  bool isRunning_ = false;
};

} // namespace lox::bytecode
