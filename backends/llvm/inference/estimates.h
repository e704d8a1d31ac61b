// Fills a function's sites as if the baseline had run it, for the choices that affect only speed:
// what to inline and hoist, which way a branch is laid out, and which fast paths to write.
#pragma once

namespace lox::jit {

struct Body;
struct Inferred;

// `inferred` is null if nothing is known.
void estimateSites(const Body& body, const Inferred* inferred);

} // namespace lox::jit
