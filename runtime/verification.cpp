#include "runtime/verification.h"

#include "runtime/runtime.h"

#include <cstdio>
#include <cstdlib>
#include <string>

#include <sysexits.h>

namespace lox {

void failVerification(Runtime& runtime, std::string_view form, std::string_view fault) {
  runtime.streams.flush();
  failVerification(form, fault);
}

void failVerification(std::string_view form, std::string_view fault) {
  std::string text = "loxc: --verify found a fault in ";
  text.append(form).append(": ").append(fault).append("\n");
  std::fputs(text.c_str(), stderr);
  std::_Exit(EX_SOFTWARE);
}

} // namespace lox
