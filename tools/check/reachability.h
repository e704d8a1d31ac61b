// Follows control through structured code, to find the statements that it never reaches.
//
// Any condition may go either way, except a loop's that is absent or the literal `true`.
#pragma once

#include "frontend/span.h"

#include <cstddef>
#include <optional>
#include <vector>

namespace lox::check {

class Reachability {
public:
  // Each run of unreachable statements is added to `unreachable`, once.
  explicit Reachability(std::vector<Span>& unreachable) : unreachable_(unreachable) {}

  void beginStatement(Span first);
  void endStatement(Span last);
  void endBlock();

  // A function or an imported file, which does not depend on the code around it.
  void beginBody();
  void endBody();

  // `if` and `else`, or `try` and `catch`.
  void beginBranches();
  void nextBranch();
  void endBranches();

  void beginLoop();
  void loopMayEnd();
  void breakLoop();
  void endLoop();

  void jump() { isLive_ = false; }

private:
  std::vector<Span>& unreachable_;
  bool isLive_ = true;
  std::vector<bool> saved_;     // For each body or pair of branches, the state to come back to.
  std::vector<bool> loopExits_; // For each loop, whether anything leaves it.
  std::size_t depth_ = 0;       // Of statements.
  std::optional<std::size_t> runDepth_; // That of the last unreachable run, until its block ends.
};

} // namespace lox::check
