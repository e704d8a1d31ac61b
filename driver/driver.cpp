#include "driver/driver.h"

#include "driver/engine.h"
#include "driver/failure.h"
#include "driver/frontend_views.h"
#include "driver/input.h"
#include "driver/options.h"
#include "driver/registry.h"
#include "driver/repl/repl.h"

#include <fmt/format.h>
#include <sysexits.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <new>

namespace lox::driver {
namespace {

int reply(Streams::Files files, const std::string& text) {
  if (dprintf(files.output, "%s", text.c_str()) >= 0 || errno == EPIPE) return EX_OK;
  throw Failure(EX_IOERR, fmt::format("cannot write output: {}", std::strerror(errno)));
}

Backends chooseBackends(const Options& options, Registry& registry) {
  const Backend* chosen = &registry.named(options.backend);
  if (options.check) {
    chosen = nullptr;
  } else if (!options.format.empty()) {
    chosen = &registry.producing(options.format);
  } else if (!chosen->runs) {
    misuse(fmt::format("the backend '{}' cannot run programs; give --emit one of "
                       "its formats, which --list-backends shows",
                       chosen->name));
  }
  // Two of clox's limits belong to its bytecode, and only the VM's emitter knows them.
  const Backend* vetter = options.dialect == Dialect::Clox ? &registry.named("vm") : nullptr;
  return {chosen, vetter == chosen ? nullptr : vetter};
}

int runOnce(Engine& engine, const Options& options, Streams::Files files) {
  const std::string file = options.file.value_or("-");
  // Typed text may leave off its last `;`, except for a script that is piped in to be run.
  const bool isView = !options.format.empty() && !options.output;
  BareExpression bare = BareExpression::Error;
  if (options.code) bare = BareExpression::Print;
  if (isView && (options.code || file == "-")) bare = BareExpression::Discard;

  if (options.code) return engine.run(Source("<code>", *options.code), bare).status;
  return engine.run(file == "-" ? readInput(files.input) : readFile(file), bare).status;
}

int dispatch(Options options, std::span<const Backend* const> builtIn, Streams::Files files) {
  if (!options.reply.empty()) return reply(files, options.reply);

  Registry registry(builtIn);
  registry.add(frontendViews());
  for (const std::string& plugin : options.plugins) registry.load(plugin);
  if (const char* path = std::getenv("LOXC_PLUGIN_PATH")) registry.loadSearchPath(path);
  if (options.listBackends) return reply(files, registry.describe());

  const bool hasProgram = options.file || options.code;
  const bool wantsWholeProgram = options.check || options.output;
  if (!hasProgram && !wantsWholeProgram && isatty(files.input) != 0) options.repl = true;

  Engine engine(options, chooseBackends(options, registry), files);
  const int status = options.repl ? runRepl(engine) : runOnce(engine, options, files);
  if (options.stats) engine.logStats();
  return status;
}

} // namespace

int run(std::span<const char* const> words, std::span<const Backend* const> builtIn,
        Streams::Files files) {
  try {
    return dispatch(parseCommandLine(words), builtIn, files);
  } catch (const Failure& failure) {
    dprintf(files.error, "loxc: %s\n", failure.what());
    return failure.status();
  } catch (const std::bad_alloc&) {
    dprintf(files.error, "Out of memory.\n");
  } catch (const std::exception& error) {
    dprintf(files.error, "loxc: internal error: %s\n", error.what());
  }
  return EX_SOFTWARE;
}

} // namespace lox::driver
