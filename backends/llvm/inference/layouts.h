// Once the world has settled: finds the static classes, gives a layout to those that can have one,
// and finds the fields that no instance is ever seen without. See declared_class.h.
#pragma once

namespace lox::jit {

class World;

void fixLayouts(World& world);

} // namespace lox::jit
