// Makes a plugin's function a native of the runtime, which backends then call as they do any other.
//
// Whatever the function does through native::Call, the runtime's rules hold: the collector sees its
// values, it has no effect that it did not declare, and no exception but Stop or bad_alloc leaves.
#pragma once

#include "frontend/native.h"

namespace lox {
class Runtime;
struct NativeInfo;
} // namespace lox

namespace lox::driver {

// Before any source is read. Like a program's own function, it hides a native of the library.
// The result lasts as long as the runtime.
const NativeInfo& definePluginNative(Runtime& runtime, const native::Function& function);

} // namespace lox::driver
