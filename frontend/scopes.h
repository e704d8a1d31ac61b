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

  // An imported file is part of the same script, so its variables count on from the importer's.
  void countOnFrom(const Scopes& other) { nextId_ = other.nextId_; }

  // Returns the receiver.
  Variable beginFunction(FunctionKind kind);
  FunctionSummary endFunction();
  // Whether the innermost function is the block of a `try`. These next two look through such
  // blocks.
  [[nodiscard]] bool inTryBlock() const { return functions_.back().kind == FunctionKind::TryBlock; }
  [[nodiscard]] FunctionKind functionKind() const {
    return functions_[functions_.back().owner].kind;
  }
  void noteField(std::string_view name);

  void beginBlock() { ++functions_.back().depth; }
  std::span<const ClosedVariable> endBlock();
  [[nodiscard]] bool atTopLevel() const { return functions_.back().depth == 0; }

  void beginLoopBody() { functions_.back().loops.push_back(locals_.size()); }
  void endLoopBody() { functions_.back().loops.pop_back(); }
  [[nodiscard]] bool insideLoop() const { return insideOwnLoop() || functions_.back().isInLoop; }
  // Not if the block of a `try` lies between.
  [[nodiscard]] bool insideOwnLoop() const { return !functions_.back().loops.empty(); }
  // The locals that a jump out of the innermost loop's body leaves behind.
  std::span<const Variable> localsOfLoopBody();

  // A declared local hides outer names at once, but cannot be read until it is initialized.
  Variable declare(std::string_view name, Span where);
  void markInitialized() { locals_.back().initialized = true; }

  // A local that no program can name, which is initialized at once.
  Resolution declareHidden(std::string_view purpose);

  Resolution resolve(std::string_view name);
  // The same variable, as the innermost function sees it now.
  Resolution resolveAgain(const Resolution& earlier) { return reach(earlier.declaration); }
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
    std::size_t owner = 0; // Its own place in `functions_`, or that of the function with the `try`.
    bool isInLoop = false; // Of a TryBlock: whether a loop of its owner's is around it.
    std::size_t firstLocal = 0;
    std::uint32_t depth = 0;        // Of blocks. Only the script has a depth of 0.
    std::vector<std::size_t> loops; // For each open loop body, its first local.
    std::vector<Capture> captures;
    std::vector<std::string_view> fields;
    std::unordered_set<std::string_view> knownFields;
  };

  Variable push(std::string_view name, Span where);
  Resolution reach(std::size_t declaration);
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
