#include "driver/driver.h"

#include "driver/choice.h"
#include "driver/engine.h"
#include "driver/failure.h"
#include "driver/frontend_views.h"
#include "driver/input.h"
#include "driver/options.h"
#include "driver/registry.h"
#include "driver/repl/repl.h"
#include "driver/tools.h"
#include "runtime/host/main_stack.h"
#include "runtime/host/refusal.h"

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

Source readProgram(const Options& options, Streams::Files files) {
  if (options.code) return {"<code>", *options.code};
  const std::string file = options.file.value_or("-");
  return file == "-" ? readInput(files.input) : readFile(file);
}

// Typed text may leave off its last `;`, except for a script that is piped in to be run.
BareExpression meaningOfBare(const Options& options) {
  const bool isView = !options.format.empty() && !options.output;
  if (isView && (options.code || options.file.value_or("-") == "-")) return BareExpression::Discard;
  return options.code ? BareExpression::Print : BareExpression::Error;
}

int dispatch(Options options, std::span<const Backend* const> builtIn, Streams::Files files) {
  if (options.tool != nullptr) becomeTool(*options.tool, options.arguments);
  if (!options.reply.empty()) return reply(files, options.reply);

  Registry registry(builtIn);
  registry.add(frontendViews());
  for (const std::string& plugin : options.plugins) registry.load(plugin);
  if (const char* path = std::getenv("LOXC_PLUGIN_PATH")) registry.loadSearchPath(path);
  if (options.listBackends) return reply(files, registry.describe());

  const bool hasProgram = options.file || options.code;
  const bool wantsWholeProgram = options.check || options.output;
  if (!hasProgram && !wantsWholeProgram && isatty(files.input) != 0) options.repl = true;

  // A mistake in the flags is reported before any wait for input.
  std::optional<Source> program;
  if (!options.repl && choosesByProgram(options)) program = readProgram(options, files);
  Engine engine(options, chooseBackends(options, registry, program ? &*program : nullptr), files);
  const int status = options.repl
                         ? runRepl(engine)
                         : engine
                               .run(program ? std::move(*program) : readProgram(options, files),
                                    meaningOfBare(options))
                               .status;
  if (options.stats) engine.logStats();
  return status;
}

} // namespace

int run(std::span<const char* const> words, std::span<const Backend* const> builtIn,
        Streams::Files files) {
  try {
    return runOnMainStack([&] { return dispatch(parseCommandLine(words), builtIn, files); });
  } catch (const Failure& failure) {
    dprintf(files.error, "loxc: %s\n", failure.what());
    return failure.status();
  } catch (const Refusal& refusal) {
    dprintf(files.error, "loxc: %s\n", refusal.what());
    return EX_UNAVAILABLE;
  } catch (const std::bad_alloc&) {
    dprintf(files.error, "Out of memory.\n");
  } catch (const std::exception& error) {
    dprintf(files.error, "loxc: internal error: %s\n", error.what());
  }
  return EX_SOFTWARE;
}

} // namespace lox::driver
