// How the driver finds and drives a backend. Our own backends use this interface and no other.
//
// A plugin is a shared object that exports one C function, defined with LOXC_PLUGIN, and offers a
// backend, natives or both. It keeps working in later releases, because this header and those that
// it includes change only as "Compatibility" in docs/plugins.md allows.
#pragma once

#include "frontend/dialect.h"
#include "frontend/emitter.h"
#include "frontend/native.h"

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

namespace lox {

class Runtime;

// Rises with each release in which anything in the interface has grown.
inline constexpr std::uint32_t kPluginRevision = 2;

// What the driver offers a backend.
class Host {
public:
  virtual ~Host() = default;

  [[nodiscard]] virtual Dialect dialect() const = 0;
  // The format to produce, one of the backend's own, or empty to run the program.
  [[nodiscard]] virtual std::string_view format() const = 0;
  // The value of a backend option such as "jit-threshold", if it was given. A flag's is empty.
  [[nodiscard]] virtual std::optional<std::string_view> option(std::string_view name) const = 0;
  // Whether more sources may follow the first, and the user may interrupt one: the REPL.
  [[nodiscard]] virtual bool interactive() const = 0;
  // The heap, globals and output of the program. It outlives the session.
  virtual Runtime& runtime() = 0;

  // Writes to standard output, in order with what the program prints. With -o it writes that file
  // instead, which appears only if all goes well. A session may still write as it is destroyed.
  virtual void write(std::string_view text) = 0;
  // Writes to standard error. Call it only from the thread that runs the program.
  virtual void log(std::string_view text) = 0;
  // During an event: reports a compile error at the last token read. No event follows.
  virtual void reject(std::string_view message) = 0;
  // Reports a failure that is not the program's, such as an unwritable file. loxc exits `status`.
  virtual void fail(int status, std::string_view message) = 0;
};

// One source: a file, or an entry in the REPL. Its text outlives the session.
struct Unit {
  std::uint32_t id = 0; // Counts up from 0.
  std::string_view path;
  std::string_view text;
};

// One use of a backend. The REPL feeds it many units, which share their globals.
class Session {
public:
  virtual ~Session() = default;

  // Returns the emitter for a unit, dropping any earlier unit that was never finished.
  virtual Emitter& begin(const Unit& unit) = 0;
  // The unit had no errors: runs it, or writes it in the chosen format. How a run ended is left in
  // Runtime::outcome.
  virtual void finish() = 0;
};

struct Format {
  std::string_view name; // As given to --emit.
  std::string_view summary;
};

struct Backend {
  std::string_view name; // As given to --backend.
  std::string_view summary;
  bool runs = false; // Whether it can run a program, as well as produce its formats.
  std::span<const Format> formats;
  std::unique_ptr<Session> (*start)(Host&) = nullptr;
};

struct Plugin {
  std::uint32_t revision = kPluginRevision;
  const Backend* backend = nullptr;
  // Revision 2.
  std::span<const native::Function> natives{};
};

constexpr Plugin pluginOf(const Backend& backend, std::span<const native::Function> natives = {}) {
  return {kPluginRevision, &backend, natives};
}
constexpr Plugin pluginOf(std::span<const native::Function> natives) {
  return {kPluginRevision, nullptr, natives};
}

} // namespace lox

// Defines the entry point of a plugin that offers a lox::Backend, an array of
// lox::native::Function, or both in that order. Each has static duration.
#define LOXC_PLUGIN(...)                                                                           \
  extern "C" __attribute__((visibility("default"))) const lox::Plugin* loxc_plugin_v1() {          \
    static const lox::Plugin plugin = lox::pluginOf(__VA_ARGS__);                                  \
    return &plugin;                                                                                \
  }
