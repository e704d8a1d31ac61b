#include "backends/llvm/aot/linker.h"

#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Program.h>
#include <llvm/Support/raw_ostream.h>

#include <csignal>

#include <dlfcn.h>

namespace lox::jit {
namespace {

namespace fs = llvm::sys::fs;

std::optional<std::string> save(const std::string& path, std::string_view bytes) {
  std::error_code error;
  llvm::raw_fd_ostream out(path, error);
  if (!error) {
    out << bytes;
    out.close();
    error = out.error();
    out.clear_error();
  }
  if (!error) return std::nullopt;
  return fmt::format("cannot write '{}': {}", path, error.message());
}

// It is installed beside this plugin.
std::string runtimeArchive() {
  Dl_info plugin{};
  if (dladdr(reinterpret_cast<const void*>(&runtimeArchive), &plugin) == 0) return {};
  return llvm::sys::path::parent_path(plugin.dli_fname).str() + "/libloxc-runtime.a";
}

std::optional<std::string> link(const std::string& object, const std::string& executable) {
  const char* chosen = std::getenv("CXX");
  llvm::SmallVector<llvm::StringRef> command;
  llvm::SplitString(chosen != nullptr ? chosen : "", command);
  if (command.empty()) command.emplace_back("c++");
  const auto linker = llvm::sys::findProgramByName(command[0]);
  if (!linker || !fs::can_execute(*linker))
    return fmt::format("cannot find the linker '{}': install g++, or name a C++ compiler in CXX",
                       command[0].str());
  const std::string archive = runtimeArchive();
  if (!fs::exists(archive)) return fmt::format("cannot find the runtime library '{}'", archive);

  command.append(
      {"-o", executable, object, archive, "-pthread", "-Wl,--gc-sections", LOXC_LINK_MODE});
  // If loxc's parent left this ignored, the linker's status could not be had.
  std::signal(SIGCHLD, SIG_DFL);
  std::string whyNot; // If it did not start, or did not exit.
  const int status = llvm::sys::ExecuteAndWait(*linker, command, /*Env=*/std::nullopt,
                                               /*Redirects=*/{}, /*SecondsToWait=*/0,
                                               /*MemoryLimit=*/0, &whyNot);
  if (status == 0) return std::nullopt;
  if (status < 0) return fmt::format("the linker '{}' failed: {}", command[0].str(), whyNot);
  return fmt::format("the linker '{}' failed with status {}", command[0].str(), status);
}

} // namespace

Linked linkExecutable(std::string_view object) {
  llvm::SmallString<0> folder;
  if (const std::error_code error = fs::createUniqueDirectory("loxc", folder)) {
    llvm::SmallString<0> parent;
    llvm::sys::path::system_temp_directory(/*erasedOnReboot=*/true, parent);
    return {
        {},
        fmt::format("cannot make a temporary folder in '{}': {}", parent.c_str(), error.message())};
  }
  const std::string objectPath = std::string(folder) + "/program.o";
  const std::string linkedPath = std::string(folder) + "/program";
  Linked linked{{}, save(objectPath, object)};
  if (!linked.failure) linked.failure = link(objectPath, linkedPath);
  if (!linked.failure) {
    if (const auto file = llvm::MemoryBuffer::getFile(linkedPath))
      linked.bytes = (*file)->getBuffer();
    else
      linked.failure = "the linker made no executable";
  }
  std::ignore = fs::remove_directories(folder);
  return linked;
}

} // namespace lox::jit
