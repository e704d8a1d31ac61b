// One run of one function on sets of values, which leaves what it found in the function's Inferred.
#pragma once

namespace lox::jit {

class World;
struct Routine;

void runSteps(World& world, Routine& routine);

} // namespace lox::jit
