#include "backends/llvm/x86_64/processor.h"

#include <cpuid.h>

namespace lox::jit {
namespace {

// The register in which CPUID lists all the features that matter here.
unsigned ecxOfLeaf(unsigned leaf) {
  unsigned eax = 0;
  unsigned ebx = 0;
  unsigned ecx = 0;
  unsigned edx = 0;
  __cpuid(leaf, eax, ebx, ecx, edx); // Every x86-64 has the two leaves that are asked for.
  return ecx;
}

} // namespace

std::string missingProcessorFeatures() {
  const unsigned basic = ecxOfLeaf(1);
  const unsigned extended = ecxOfLeaf(0x8000'0001);
  std::string missing;
  const auto need = [&](const char* name, unsigned presence) {
    if (presence == 0) missing.append(missing.empty() ? "" : ", ").append(name);
  };
  need("SSE3", basic & bit_SSE3);
  need("SSSE3", basic & bit_SSSE3);
  need("SSE4.1", basic & bit_SSE4_1);
  need("SSE4.2", basic & bit_SSE4_2);
  need("POPCNT", basic & bit_POPCNT);
  need("CMPXCHG16B", basic & bit_CMPXCHG16B);
  need("LAHF", extended & bit_LAHF_LM);
  return missing;
}

} // namespace lox::jit
