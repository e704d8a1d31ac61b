#include "driver/input.h"

#include "driver/failure.h"
#include "frontend/limits.h"
#include "runtime/descriptors.h"

#include <fmt/format.h>
#include <sysexits.h>

#include <cstring>

namespace lox::driver {
namespace {

// `file` is a path or a descriptor.
std::string sourceBytesOf(const auto& file, std::string_view name) {
  std::string bytes;
  if (const int error = readAll(file, bytes, kMaxSourceBytes))
    throw Failure(EX_IOERR, fmt::format("cannot read '{}': {}", name, std::strerror(error)));
  return bytes;
}

} // namespace

std::string readFileBytes(const std::string& path) { return sourceBytesOf(path, path); }

std::string readInputBytes(int descriptor) { return sourceBytesOf(descriptor, kInputPath); }

Source readFile(const std::string& path) { return {path, readFileBytes(path)}; }

Source readInput(int descriptor) { return {kInputPath, readInputBytes(descriptor)}; }

} // namespace lox::driver
