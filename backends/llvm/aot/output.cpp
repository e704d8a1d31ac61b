#include "backends/llvm/aot/output.h"

#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/FileUtilities.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Program.h>
#include <llvm/Support/raw_ostream.h>

#include <dlfcn.h>

namespace lox::jit {
namespace {

namespace fs = llvm::sys::fs;

std::error_code writeAndClose(int file, std::string_view bytes) {
  llvm::raw_fd_ostream out(file, /*shouldClose=*/true);
  out << bytes;
  out.close();
  const std::error_code error = out.error();
  out.clear_error();
  return error;
}

// A regular file is replaced at once, by renaming; a device can only be written.
std::error_code replaceFile(const std::string& path, std::string_view bytes, unsigned mode) {
  int file = -1;
  if (fs::exists(path) && !fs::is_regular_file(path)) {
    const std::error_code error = fs::openFileForWrite(path, file);
    return error ? error : writeAndClose(file, bytes);
  }
  llvm::SmallString<0> folder = llvm::sys::path::parent_path(path);
  llvm::SmallString<0> partial;
  std::error_code error = std::make_error_code(std::errc::file_exists);
  while (error == std::errc::file_exists) {
    fs::createUniquePath(".loxc-%%%%%%%%", partial, /*MakeAbsolute=*/false);
    llvm::SmallString<0> beside = folder;
    llvm::sys::path::append(beside, partial);
    partial = beside;
    error = fs::openFileForWrite(partial, file, fs::CD_CreateNew, fs::OF_None, mode);
  }
  if (error) return error;
  const llvm::FileRemover removePartial(partial);
  error = writeAndClose(file, bytes);
  return error ? error : fs::rename(partial, path);
}

std::optional<std::string> save(const std::string& path, std::string_view bytes, unsigned mode) {
  const std::error_code error = replaceFile(path, bytes, mode);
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
  std::string whyNot; // If it did not start, or did not exit.
  const int status = llvm::sys::ExecuteAndWait(*linker, command, /*Env=*/std::nullopt,
                                               /*Redirects=*/{}, /*SecondsToWait=*/0,
                                               /*MemoryLimit=*/0, &whyNot);
  if (status == 0) return std::nullopt;
  if (status < 0) return fmt::format("the linker '{}' failed: {}", command[0].str(), whyNot);
  return fmt::format("the linker '{}' failed with status {}", command[0].str(), status);
}

} // namespace

std::optional<std::string> writeObjectFile(std::string_view object, const std::string& path) {
  return save(path, object, fs::all_read | fs::all_write);
}

std::optional<std::string> writeExecutable(std::string_view object, const std::string& path) {
  llvm::SmallString<0> folder;
  if (const std::error_code error = fs::createUniqueDirectory("loxc", folder))
    return "cannot make a temporary folder: " + error.message();
  const std::string objectPath = std::string(folder) + "/program.o";
  const std::string linkedPath = std::string(folder) + "/program";
  auto failure = writeObjectFile(object, objectPath);
  if (!failure) failure = link(objectPath, linkedPath);
  if (!failure) {
    const auto linked = llvm::MemoryBuffer::getFile(linkedPath);
    failure =
        linked ? save(path, (*linked)->getBuffer(), fs::all_all) : "the linker made no executable";
  }
  std::ignore = fs::remove_directories(folder);
  return failure;
}

} // namespace lox::jit
