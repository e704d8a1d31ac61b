// The passes of LLVM's x86 code generator that loxc leaves out.
#pragma once

#include <array>
#include <string_view>

namespace lox::jit {

// Always: a frame map needs stack arguments to be stored in the frame.
inline constexpr std::string_view kPassThatPushesArguments = "x86-cf-opt";

// From quick code: those that find nothing in it, or whose absence the benchmarks do not notice.
// clang-format off
inline constexpr auto kSkippedTargetPasses = std::to_array<std::string_view>({
    "lower-amx-intrinsics", "lower-amx-type", "lowertilecopy", "tileconfig", "tilepreconfig",
    "x86-lvi-load", "x86-partial-reduction", "x86-slh", "x86-avoid-SFB", "x86-cmov-conversion",
    "x86-domain-reassignment", "x86-execution-domain-fix", "x86-fixup-LEAs", "x86-fixup-bw-insts",
    "x86-optimize-LEAs",
});
// clang-format on

} // namespace lox::jit
