#include "backends/llvm/support/feedback.h"

#include "runtime/operations.h"

#include <algorithm>
#include <cmath>

namespace lox::jit {
namespace {

bool isSafeWhole(double number) {
  return std::abs(number) < 0x1p53 &&
         static_cast<double>(static_cast<std::int64_t>(number)) == number;
}

Callee calleeOf(Runtime& runtime, Object* object) {
  const Kind kind = object->kind();
  if (kind == Kind::Closure) return {kind, static_cast<Closure*>(object)->function};
  if (kind == Kind::Class) return {kind, &completed(runtime, static_cast<Class*>(object))};
  if (kind == Kind::Native) return {kind, static_cast<Native*>(object)->info};
  if (kind != Kind::BoundMethod) return {kind, nullptr};
  Object* method = static_cast<BoundMethod*>(object)->method;
  return {kind,
          Closure::matches(method->shape) ? static_cast<Closure*>(method)->function : nullptr};
}

} // namespace

void noteSum(Site& site, Value left, Value right) {
  if (left.isNumber()) return;
  site.seen |= seen::kString;
  if (!right.isShortString()) return;
  if (is<Slice>(left)) site.seen |= seen::kGrowth;
  if (left.isShortString() && left.shortLength() + right.shortLength() <= Value::kMaxShortString)
    site.seen |= seen::kShortSum;
}

void noteRemainder(Site& site, double dividend, double divisor) {
  if (!isSafeWhole(dividend) || !isSafeWhole(divisor) || divisor < 1) site.seen |= seen::kFraction;
  if (std::signbit(dividend)) site.seen |= dividend == 0 ? seen::kFraction : seen::kNegative;
  if (std::max(std::abs(dividend), divisor) >= 0x1p32) site.seen |= seen::kWide;
  if (dividend >= 2 * divisor) site.seen |= seen::kWraps;
}

void noteList(const Runtime& runtime, ListSite& site, const List* made) {
  const std::size_t collections = runtime.heap.stats().collections();
  if (site.last != nullptr && site.collections == collections) {
    ++site.samples;
    site.totalSize += site.last->size;
    site.largest = std::max(site.largest, site.last->size);
  }
  site.last = made;
  site.collections = collections;
}

void noteCallee(Runtime& runtime, CallSite& site, Value value, std::size_t count) {
  if (!value.isObject()) return;
  const Callee callee = calleeOf(runtime, value.asObject());
  if (callee.kind == Kind::Class) site.seen |= seen::kClassCallee;
  if (callee.kind == Kind::BoundMethod) site.seen |= seen::kBoundCallee;
  if (callee.kind == Kind::Closure && as<Closure>(value)->function->arity == count)
    site.lastFunction = as<Closure>(value)->function;
  if (callee.kind == Kind::Class) {
    const ClassInfo* info = as<Class>(value)->info;
    if (info->initializer != nullptr && info->initializer->arity == count) site.lastClass = info;
  }
  if (std::ranges::find(site.callees(), callee) != site.callees().end()) return;
  if (callee.what == nullptr || site.calleeCount == CallSite::kMaxCallees)
    site.seen |= seen::kOther;
  else
    site.calleeList[site.calleeCount++] = callee;
}

} // namespace lox::jit
