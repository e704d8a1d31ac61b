// Every backend that loxc can reach: built in, bundled beside it, or loaded at the user's request.
// Those last plugins may bring natives too.
//
// The bundled plugins hold LLVM, which is slow to load, so they stay on disk until someone asks
// for a backend or format that is not built in, or the driver chooses the JIT.
#pragma once

#include "frontend/plugin.h"

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace lox::driver {

// Each member throws a Failure that names the cause.
class Registry {
public:
  explicit Registry(std::span<const Backend* const> builtIn);

  void add(const Backend& backend, const std::string& origin = {},
           std::uint32_t revision = kPluginRevision);
  void load(const std::filesystem::path& file);
  // Loads the files, and the `.so` files in the folders, of a list like LOXC_PLUGIN_PATH.
  void loadSearchPath(std::string_view list);

  const Backend& named(std::string_view name);
  const Backend& producing(std::string_view format);
  // Of the plugin interface, as one of these was built against it.
  [[nodiscard]] std::uint32_t revisionOf(const Backend& backend) const;

  [[nodiscard]] std::vector<native::Function> natives() const;

  // The text of --list-backends.
  std::string describe();

private:
  struct Entry {
    const Backend* backend;
    std::string origin; // The plugin's path. Empty if it is built in.
    std::uint32_t revision;
  };

  struct NativeEntry {
    const native::Function* function;
    std::string origin;
  };

  void addNative(const native::Function& function, const std::string& origin);
  template <typename Predicate>
  const Backend* find(Predicate matches);
  void loadBundled();

  std::vector<Entry> entries_;
  std::vector<NativeEntry> natives_;
  bool loadedBundled_ = false;
};

} // namespace lox::driver
