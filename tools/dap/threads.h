// Starts the adapter's threads, on a host that may have none to spare.
#pragma once

#include "runtime/host/refusal.h"

#include <functional>
#include <system_error>
#include <thread>
#include <utility>

namespace lox::tools::dap {

// Throws a lox::Refusal if the system will not start it.
inline std::thread startThread(std::function<void()> work) {
  try {
    return std::thread(std::move(work));
  } catch (const std::system_error& error) {
    throw lox::Refusal("a thread, which the debugger needs", error.code().value());
  }
}

} // namespace lox::tools::dap
