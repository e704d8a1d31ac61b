#include "driver/plugins/library.h"

#include "driver/failure.h"
#include "frontend/scanner.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <link.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace lox::driver {
namespace {

constexpr const char* kEntryPoint = "loxc_plugin_v1";

bool openedOutsidePlugin = false; // As the libraries are, it is the whole process's.

// Whether the file begins as a library does, and ends before some part that it says it has.
bool isTruncated(int file, std::uint64_t size) {
  const auto lacks = [&](std::uint64_t offset, std::uint64_t bytes) {
    return offset > size || bytes > size - offset;
  };
  const auto read = [&](auto& part, std::uint64_t offset) {
    return pread(file, &part, sizeof part, static_cast<off_t>(offset)) == sizeof part;
  };
  ElfW(Ehdr) header{};
  const bool hasHeader = read(header, 0);
  if (std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) return false;
  if (!hasHeader) return true;
  if (header.e_ehsize != sizeof header) return false; // For another machine, as dlopen will say.

  for (std::size_t index = 0; index < header.e_phnum; ++index) {
    ElfW(Phdr) segment{};
    if (!read(segment, header.e_phoff + index * sizeof segment)) return true;
    if (segment.p_type == PT_LOAD && lacks(segment.p_offset, segment.p_filesz)) return true;
  }
  return lacks(header.e_shoff, std::uint64_t{header.e_shnum} * header.e_shentsize);
}

// dlopen would wait for ever on a pipe, and would map pages that a truncated file does not have.
void checkFile(const std::string& file) {
  const int descriptor = open(file.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0) refusePlugin(file, std::strerror(errno), EX_IOERR);
  struct stat status{};
  const bool isRegular = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
  const bool isWhole = isRegular && !isTruncated(descriptor, status.st_size);
  close(descriptor);
  if (!isRegular) refusePlugin(file, "it is not a regular file");
  if (!isWhole) refusePlugin(file, "the library is truncated");
}

// This runs the plugin's own code, for the first time.
const Plugin* enter(const std::string& file) try {
  // Given a bare name, dlopen would search the system's folders for it.
  const std::string path = file.starts_with('/') ? file : "./" + file;
  // dlopen is declared never to throw, but it runs constructors that may.
  void* (*const volatile openLibrary)(const char*, int) = dlopen;
  void* library = openLibrary(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) refusePlugin(file, dlerror());
  const auto entry = reinterpret_cast<const Plugin* (*)()>(dlsym(library, kEntryPoint));
  if (entry == nullptr)
    refusePlugin(file, fmt::format("it is not a loxc plugin of this version (no {})", kEntryPoint));
  return entry();
} catch (const Failure&) {
  throw;
} catch (const std::exception& error) {
  refusePlugin(file, fmt::format("it threw an exception: {}", error.what()));
} catch (...) {
  refusePlugin(file, "it threw something that is not a std::exception");
}

// An earlier plugin's structure ends sooner than ours.
Plugin readOffer(const std::string& file, const Plugin& offer) {
  if (offer.revision == 0 || offer.revision > kPluginRevision) {
    refusePlugin(file, fmt::format("version mismatch: it needs revision {} of the plugin "
                                   "interface, and this loxc has revision {}",
                                   offer.revision, kPluginRevision));
  }
  Plugin plugin{offer.revision, offer.backend};
  if (offer.revision >= 2) plugin.natives = offer.natives;
  return plugin;
}

void checkNative(const std::string& file, const native::Function& function) {
  if (!isIdentifier(function.name))
    refusePlugin(file, fmt::format("the native '{}' has no name that Lox can use", function.name));
  if (function.run == nullptr)
    refusePlugin(file, fmt::format("the native '{}' has no function", function.name));
}

} // namespace

Plugin openPlugin(const std::string& file) {
  checkFile(file);
  const Plugin* offer = enter(file);
  const Plugin plugin = offer != nullptr ? readOffer(file, *offer) : Plugin();
  const Backend* backend = plugin.backend;
  if (backend == nullptr && plugin.natives.empty())
    refusePlugin(file, "it offers no backend and no natives");
  if (backend != nullptr && (backend->name.empty() || backend->start == nullptr))
    refusePlugin(file, "it offers no backend with a name and a start function");
  for (const native::Function& function : plugin.natives) checkNative(file, function);
  openedOutsidePlugin |= backend == nullptr || backend->name != "jit";
  return plugin;
}

void refusePlugin(std::string_view file, std::string_view reason, int status) {
  throw Failure(status, fmt::format("cannot load plugin '{}': {}", file, reason));
}

bool hasOpenedOutsidePlugin() { return openedOutsidePlugin; }

} // namespace lox::driver
