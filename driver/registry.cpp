#include "driver/registry.h"

#include "driver/failure.h"
#include "driver/installation.h"
#include "driver/options.h"

#include <dlfcn.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sysexits.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <iterator>
#include <utility>

namespace lox::driver {
namespace {

namespace fs = std::filesystem;

constexpr const char* kEntryPoint = "loxc_plugin_v1";

[[noreturn]] void refuse(const fs::path& file, std::string_view reason, int status = EX_USAGE) {
  throw Failure(status, fmt::format("cannot load plugin '{}': {}", file.native(), reason));
}

// The library is never closed: its code may be running until the process ends.
const Plugin& openPlugin(const fs::path& file) {
  if (access(file.c_str(), R_OK) != 0) refuse(file, std::strerror(errno), EX_IOERR);
  // Given a bare name, dlopen would search the system's folders for it.
  void* library = dlopen(fs::absolute(file).c_str(), RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) refuse(file, dlerror());

  const auto entry = reinterpret_cast<const Plugin* (*)()>(dlsym(library, kEntryPoint));
  if (entry == nullptr) {
    refuse(file, fmt::format("it is not a loxc plugin of this version (no {})", kEntryPoint));
  }
  const Plugin* plugin = entry();
  if (plugin != nullptr && (plugin->revision == 0 || plugin->revision > kPluginRevision)) {
    refuse(file, fmt::format("version mismatch: it needs revision {} of the plugin interface, and "
                             "this loxc has revision {}",
                             plugin->revision, kPluginRevision));
  }
  if (plugin == nullptr || plugin->backend == nullptr || plugin->backend->name.empty() ||
      plugin->backend->start == nullptr) {
    refuse(file, "it offers no backend with a name and a start function");
  }
  return *plugin;
}

bool offers(const Backend& backend, std::string_view format) {
  return std::ranges::find(backend.formats, format, &Format::name) != backend.formats.end();
}

} // namespace

Registry::Registry(std::span<const Backend* const> builtIn) {
  for (const Backend* backend : builtIn) add(*backend);
}

void Registry::load(const fs::path& file) {
  const Plugin& plugin = openPlugin(file);
  add(*plugin.backend, file.native(), plugin.revision);
}

std::uint32_t Registry::revisionOf(const Backend& backend) const {
  return std::ranges::find(entries_, &backend, &Entry::backend)->revision;
}

void Registry::add(const Backend& backend, const std::string& origin, std::uint32_t revision) {
  for (const Entry& entry : entries_) {
    if (entry.backend == &backend) return; // The same library, reached twice.
    const auto clash = [&](std::string_view what, std::string_view name) {
      refuse(origin, fmt::format("duplicate name: the {} '{}' already comes from {}", what, name,
                                 entry.origin.empty() ? "loxc itself" : entry.origin));
    };
    if (entry.backend->name == backend.name) clash("backend", backend.name);
    for (const Format& format : backend.formats) {
      if (offers(*entry.backend, format.name)) clash("format", format.name);
    }
  }
  entries_.push_back({&backend, origin, revision});
}

void Registry::loadSearchPath(std::string_view list) {
  while (!list.empty()) {
    const fs::path entry = list.substr(0, list.find(':'));
    list.remove_prefix(std::min(entry.native().size() + 1, list.size()));
    if (entry.empty()) continue;
    // Otherwise, entering a folder would be enough to run whatever code lay in it.
    if (entry.is_relative()) refuse(entry, "entries of LOXC_PLUGIN_PATH must be absolute paths");
    std::error_code absent;
    if (entry.extension() == ".so" || fs::is_regular_file(entry, absent)) {
      load(entry);
    } else {
      loadFolder(entry);
    }
  }
}

void Registry::loadFolder(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  // As on any search path, a folder that is absent or forbidden is passed over.
  for (fs::directory_iterator next(folder, fs::directory_options::skip_permission_denied, error);
       next != fs::directory_iterator(); next.increment(error)) {
    if (next->path().extension() == ".so") files.push_back(next->path());
  }
  if (error && error != std::errc::no_such_file_or_directory && error != std::errc::not_a_directory)
    refuse(folder, error.message(), EX_IOERR);
  std::ranges::sort(files);
  for (const fs::path& file : files) load(file);
}

void Registry::loadBundled() {
  if (std::exchange(loadedBundled_, true)) return;
  loadFolder(installationPrefix() / LOXC_PLUGIN_DIR);
}

template <typename Predicate>
const Backend* Registry::find(Predicate matches) {
  auto found = std::ranges::find_if(entries_, matches, &Entry::backend);
  // Even if an outside plugin matches, so that it cannot silently stand in for a bundled one.
  if (found == entries_.end() || !found->origin.empty()) {
    loadBundled();
    found = std::ranges::find_if(entries_, matches, &Entry::backend);
  }
  return found == entries_.end() ? nullptr : found->backend;
}

const Backend& Registry::named(std::string_view name) {
  if (const Backend* found = find([&](const Backend* backend) { return backend->name == name; })) {
    return *found;
  }
  std::vector<std::string_view> choices{kAutomatic};
  for (const Entry& entry : entries_) {
    if (entry.backend->runs) choices.push_back(entry.backend->name);
  }
  misuse(fmt::format("unknown backend '{}'; choose from {}", name, fmt::join(choices, ", ")));
}

const Backend& Registry::producing(std::string_view format) {
  if (const Backend* found = find([&](const Backend* each) { return offers(*each, format); })) {
    return *found;
  }
  std::vector<std::string_view> choices;
  for (const Entry& entry : entries_) {
    for (const Format& each : entry.backend->formats) choices.push_back(each.name);
  }
  misuse(fmt::format("no backend produces the format '{}'; choose from {}", format,
                     fmt::join(choices, ", ")));
}

std::string Registry::describe() {
  loadBundled();
  std::string text;
  const auto out = std::back_inserter(text);
  for (const auto& [backend, origin, revision] : entries_) {
    fmt::format_to(out, "{}{}: {}", backend->runs ? "--backend=" : "", backend->name,
                   backend->summary);
    text += origin.empty() ? "\n" : fmt::format(" ({})\n", origin);
    for (const Format& format : backend->formats) {
      fmt::format_to(out, "  --emit={:<12} {}\n", format.name, format.summary);
    }
  }
  return text;
}

} // namespace lox::driver
