// Name resolution: which locals are in scope at the parser's place, and what each function
// captures.
//
// One pass learns late that a local is captured or reassigned, so those facts collect here and are
// handed over when its scope closes. A span that this class returns lasts until its next call.
#pragma once

#include "frontend/emitter.h"
#include "frontend/token_stream.h"

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <unordered_set>
#include <vector>

namespace lox {

enum class Storage : std::uint8_t { Global, Local, Capture };

struct Resolution {
  Storage storage = Storage::Global;
  Variable variable;
  std::size_t declaration = 0; // For Scopes alone.
};

class Scopes {
public:
  // Mistakes are reported at the last token read from `tokens`.
  explicit Scopes(TokenStream& tokens) : tokens_(tokens) {}

  // Returns the receiver.
  Variable beginFunction(FunctionKind kind);
  FunctionSummary endFunction();
  [[nodiscard]] FunctionKind functionKind() const { return functions_.back().kind; }
  void noteField(std::string_view name);

  void beginBlock() { ++functions_.back().depth; }
  std::span<const ClosedVariable> endBlock();
  [[nodiscard]] bool atTopLevel() const { return functions_.back().depth == 0; }

  void beginLoopBody() { functions_.back().loops.push_back(locals_.size()); }
  void endLoopBody() { functions_.back().loops.pop_back(); }
  [[nodiscard]] bool insideLoop() const { return !functions_.back().loops.empty(); }
  // The locals that a jump out of the innermost loop's body leaves behind.
  std::span<const Variable> localsOfLoopBody();

  // A declared local hides outer names at once, but cannot be read until it is initialized.
  Variable declare(std::string_view name, Span where);
  void markInitialized() { locals_.back().initialized = true; }

  Resolution resolve(std::string_view name);
  [[nodiscard]] std::vector<std::string_view> visibleNames() const;
  void markReassigned(const Resolution& target) {
    locals_[target.declaration].facts.reassigned = true;
  }

private:
  struct Local {
    ClosedVariable facts;
    Span where;
    std::uint32_t depth = 0;
    bool initialized = false;
  };

  struct Function {
    FunctionKind kind = FunctionKind::Script;
    std::size_t firstLocal = 0;
    std::uint32_t depth = 0;        // Of blocks. Only the script has a depth of 0.
    std::vector<std::size_t> loops; // For each open loop body, its first local.
    std::vector<Capture> captures;
    std::vector<std::string_view> fields;
    std::unordered_set<std::string_view> knownFields;
  };

  Variable push(std::string_view name, Span where);
  std::span<const ClosedVariable> closeFrom(std::size_t first);
  Variable capture(Function& function, const Capture& wanted);

  TokenStream& tokens_;
  std::vector<Local> locals_; // Of every open function, outermost first.
  std::vector<Function> functions_;
  std::uint32_t nextId_ = 0;

  // What the returned spans point into.
  Function ended_;
  std::vector<ClosedVariable> closed_;
  std::vector<Variable> left_;
};

} // namespace lox
