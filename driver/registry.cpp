#include "driver/registry.h"

#include "driver/failure.h"
#include "driver/installation.h"
#include "driver/options.h"
#include "driver/plugins/library.h"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sysexits.h>

#include <algorithm>
#include <iterator>
#include <utility>

namespace lox::driver {
namespace {

namespace fs = std::filesystem;

bool offers(const Backend& backend, std::string_view format) {
  return std::ranges::find(backend.formats, format, &Format::name) != backend.formats.end();
}

std::vector<fs::path> librariesIn(const fs::path& folder) {
  std::vector<fs::path> files;
  std::error_code error;
  // As on any search path, a folder that is absent or forbidden is passed over.
  for (fs::directory_iterator next(folder, fs::directory_options::skip_permission_denied, error);
       next != fs::directory_iterator(); next.increment(error)) {
    if (next->path().extension() == ".so") files.push_back(next->path());
  }
  if (error && error != std::errc::no_such_file_or_directory && error != std::errc::not_a_directory)
    refusePlugin(folder.native(), error.message(), EX_IOERR);
  std::ranges::sort(files);
  return files;
}

} // namespace

Registry::Registry(std::span<const Backend* const> builtIn) {
  for (const Backend* backend : builtIn) add(*backend);
}

void Registry::load(const fs::path& file) {
  const Plugin plugin = openPlugin(file);
  if (plugin.backend != nullptr) add(*plugin.backend, file.native(), plugin.revision);
  for (const native::Function& function : plugin.natives) addNative(function, file.native());
}

void Registry::addNative(const native::Function& function, const std::string& origin) {
  for (const NativeEntry& entry : natives_) {
    if (entry.function == &function) return; // The same library, reached twice.
    if (entry.function->name != function.name) continue;
    refusePlugin(origin, fmt::format("duplicate name: the native '{}' already comes from {}",
                                     function.name, entry.origin));
  }
  natives_.push_back({&function, origin});
}

std::vector<native::Function> Registry::natives() const {
  std::vector<native::Function> functions;
  functions.reserve(natives_.size());
  for (const NativeEntry& entry : natives_) functions.push_back(*entry.function);
  return functions;
}

std::uint32_t Registry::revisionOf(const Backend& backend) const {
  return std::ranges::find(entries_, &backend, &Entry::backend)->revision;
}

void Registry::add(const Backend& backend, const std::string& origin, std::uint32_t revision) {
  for (const Entry& entry : entries_) {
    if (entry.backend == &backend) return; // The same library, reached twice.
    const auto clash = [&](std::string_view what, std::string_view name) {
      refusePlugin(origin, fmt::format("duplicate name: the {} '{}' already comes from {}", what,
                                       name, entry.origin.empty() ? "loxc itself" : entry.origin));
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
    if (entry.is_relative())
      refusePlugin(entry.native(), "entries of LOXC_PLUGIN_PATH must be absolute paths");
    std::error_code absent;
    if (entry.extension() == ".so" || fs::is_regular_file(entry, absent)) {
      load(entry);
    } else {
      for (const fs::path& file : librariesIn(entry)) load(file);
    }
  }
}

void Registry::loadBundled() {
  if (std::exchange(loadedBundled_, true)) return;
  for (const fs::path& file : librariesIn(installationPrefix() / LOXC_PLUGIN_DIR)) {
    // Not their natives, or the names that a program has would depend on its backend.
    const Plugin plugin = openPlugin(file);
    if (plugin.backend != nullptr) add(*plugin.backend, file.native(), plugin.revision);
  }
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
  for (const auto& [function, origin] : natives_) {
    fmt::format_to(out, "native {}/{}: {} ({})\n", function->name, function->arity,
                   function->summary, origin);
  }
  return text;
}

} // namespace lox::driver
