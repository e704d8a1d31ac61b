// How a validator gives up: it throws the first fault that it finds.
#pragma once

#include <fmt/format.h>

#include <optional>
#include <string>
#include <string_view>

namespace lox::bytecode {

struct Fault {
  std::size_t address; // An offset in bytecode, or the index of a loaded instruction.
  std::string_view reason;
};

std::optional<std::string> firstFault(auto check) {
  try {
    check();
    return std::nullopt;
  } catch (const Fault& fault) {
    return fmt::format("{:04}: {}", fault.address, fault.reason);
  }
}

} // namespace lox::bytecode
