#include "tools/check/reachability.h"

#include "tools/check/index.h"

namespace lox::check {

void Reachability::beginStatement(Span first) {
  ++depth_;
  if (isLive_ || runDepth_) return;
  runDepth_ = depth_;
  unreachable_.push_back(first);
}

void Reachability::endStatement(Span last) {
  if (runDepth_ == depth_--) unreachable_.back().length = endOf(last) - unreachable_.back().offset;
}

void Reachability::endBlock() {
  if (runDepth_ > depth_) runDepth_.reset();
}

void Reachability::beginBody() {
  saved_.push_back(isLive_);
  isLive_ = true;
}

void Reachability::endBody() {
  endBlock();
  isLive_ = saved_.back();
  saved_.pop_back();
}

void Reachability::beginBranches() { saved_.push_back(isLive_); }

void Reachability::nextBranch() {
  const bool atStart = saved_.back();
  saved_.back() = isLive_;
  isLive_ = atStart;
}

void Reachability::endBranches() {
  isLive_ = isLive_ || saved_.back();
  saved_.pop_back();
}

void Reachability::beginLoop() { loopExits_.push_back(false); }

void Reachability::loopMayEnd() {
  if (isLive_) loopExits_.back() = true;
}

void Reachability::breakLoop() {
  loopMayEnd();
  jump();
}

void Reachability::endLoop() {
  isLive_ = loopExits_.back();
  loopExits_.pop_back();
}

} // namespace lox::check
