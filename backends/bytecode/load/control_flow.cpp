#include "backends/bytecode/load/control_flow.h"

#include <utility>

namespace lox::bytecode {
namespace {

// Keeps loading linear under a long run of `!` or of nested conditions.
constexpr int kMaxSteps = 16;

// Where execution goes on after popping a value that is on top at `offset` and has that truth.
std::optional<std::uint32_t> findExit(const Chunk& chunk, std::uint32_t offset, bool truth) {
  for (int step = 0; step < kMaxSteps; ++step) {
    const auto opcode = static_cast<Opcode>(chunk.code[offset]);
    if (opcode == Opcode::Pop) return offset + 1;
    if (opcode == Opcode::Not) {
      truth = !truth;
      ++offset;
    } else if (opcode == Opcode::JumpIfFalse) {
      offset = truth ? offset + kJumpBytes : chunk.decode(offset).operand;
    } else if (opcode == Opcode::Jump) {
      offset = chunk.decode(offset).operand;
    } else {
      break; // It uses the value itself, or covers it.
    }
  }
  return std::nullopt;
}

} // namespace

std::optional<Exits> findExits(const Chunk& chunk, std::uint32_t offset) {
  const auto whenTrue = findExit(chunk, offset, true);
  const auto whenFalse = whenTrue ? findExit(chunk, offset, false) : std::nullopt;
  if (!whenFalse) return std::nullopt;
  return Exits{*whenTrue, *whenFalse};
}

void ControlFlow::jump(std::uint32_t label) {
  stack_.settleFrom(0);
  heading_ = label;
  live_ = false;
}

void ControlFlow::branch(Op test, const ValueRef& a, const ValueRef& b, Exits exits) {
  // The nearer exit is the one that may need no jump, unless it is the way back round a loop.
  const auto [near, far] = std::minmax(exits.whenTrue, exits.whenFalse);
  const std::uint32_t taken = backward_ == near ? near : far;
  const Mode when = taken == exits.whenTrue ? Mode::IfTrue : Mode::IfFalse;
  code_.emitJump(test, a, b, when, await(taken).jumps);
  jump(taken == near ? far : near);
}

void ControlFlow::join(std::uint32_t label) {
  if (heading_ == label) {
    heading_.reset();
    live_ = true;
  }
  if (!isJumpedTo(label)) return;
  Label joined = take(label);
  // As in `if (a) continue;`, where a test would otherwise jump over a jump.
  if (heading_ && code_.invertJump(joined.jumps, await(*heading_).jumps)) heading_.reset();
  emitHeading();
  if (live_) stack_.settleFrom(0);
  stack_.reset(joined.depth);
  code_.bind(joined.jumps, code_.entryPoint());
  live_ = true;
}

std::size_t ControlFlow::beginLoop() {
  if (live_) stack_.settleFrom(0);
  return code_.entryPoint();
}

void ControlFlow::endRepeat(std::size_t address) {
  if (live_) jump(*backward_);
  if (heading_ == backward_) emitHeading();
  if (isJumpedTo(*backward_)) code_.bind(take(*backward_).jumps, address);
  backward_.reset();
}

ControlFlow::Label& ControlFlow::await(std::uint32_t name) {
  if (awaited_[name])
    return *std::ranges::find(labels_.rbegin(), labels_.rend(), name, &Label::name);
  awaited_[name] = true;
  return labels_.emplace_back(Label{name, stack_.depth(), {}});
}

ControlFlow::Label ControlFlow::take(std::uint32_t name) {
  const Label label = std::exchange(await(name), labels_.back());
  labels_.pop_back();
  awaited_[name] = false;
  return label;
}

void ControlFlow::emitHeading() {
  if (const auto label = std::exchange(heading_, std::nullopt))
    code_.emitJump(Op::Jump, {}, {}, Mode::IfTrue, await(*label).jumps);
}

} // namespace lox::bytecode
