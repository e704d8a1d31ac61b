#include "driver/driver.h"

#include "driver/choice.h"
#include "driver/engine.h"
#include "driver/failure.h"
#include "driver/frontend_views.h"
#include "driver/input.h"
#include "driver/late_flag.h"
#include "driver/options.h"
#include "driver/registry.h"
#include "driver/repl/repl.h"
#include "driver/tools.h"
#include "runtime/descriptors.h"
#include "runtime/host/main_stack.h"
#include "runtime/host/refusal.h"

#include <fmt/format.h>
#include <sysexits.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <new>

namespace lox::driver {
namespace {

int reply(Streams::Files files, const std::string& text) {
  const int error = writeAll(files.output, text);
  if (error == 0 || error == EPIPE) return EX_OK;
  throw Failure(EX_IOERR, fmt::format("cannot write output: {}", std::strerror(error)));
}

// One source, or one for each -e. The REPL may have none.
std::vector<Source> readProgram(const Options& options, Streams::Files files) {
  std::vector<Source> sources;
  for (const std::string& code : options.code) {
    const std::size_t number = sources.size() + 1;
    sources.emplace_back(number == 1 ? "<code>" : fmt::format("<code {}>", number), code);
  }
  if (options.file.value_or("-") != "-")
    sources.push_back(readFile(*options.file));
  else if (sources.empty() && !options.repl)
    sources.push_back(readInput(files.input));
  return sources;
}

// Typed text may leave off its last `;`, except for a script that is piped in to be run. A view
// shows the `print` that this stands for. A syntax tree has only what was written, so that of an
// expression is the one that the book prints.
BareExpression meaningOfBare(const Options& options) {
  const bool isView = !options.format.empty() && !options.makesBinary();
  const bool isTyped = !options.code.empty() || (isView && options.file.value_or("-") == "-");
  if (!isTyped) return BareExpression::Error;
  const bool isTree = options.format == "ast" || options.format == "ast-dot";
  return isTree ? BareExpression::Discard : BareExpression::Print;
}

int runProgram(Engine& engine, const Options& options, std::vector<Source> program,
               Streams::Files files) {
  const BareExpression bare = meaningOfBare(options);
  if (options.repl) return runRepl(engine, std::move(program), bare);
  writeAll(files.error, noteOnLateFlag(options, program));
  return engine.runAll(std::move(program), bare).status;
}

// A file that cannot be read does not stop the rest. The status is the worst of theirs.
int checkFiles(Engine& engine, const Options& options, Streams::Files files) {
  std::vector<std::string> paths{options.file.value_or("-")};
  paths.insert(paths.end(), options.moreFiles.begin(), options.moreFiles.end());
  int worst = EX_OK;
  for (const std::string& path : paths) {
    try {
      Source source = path == "-" ? readInput(files.input) : readFile(path);
      worst = std::max(worst, engine.run(std::move(source), BareExpression::Error).status);
    } catch (const Failure& failure) {
      engine.log(fmt::format("loxc: {}\n", failure.what()));
      worst = std::max(worst, failure.status());
    }
  }
  return worst;
}

int dispatch(Options options, std::span<const Backend* const> builtIn, Streams::Files files) {
  if (options.tool != nullptr) becomeTool(*options.tool, options.arguments);
  if (!options.reply.empty()) return reply(files, options.reply);

  Registry registry(builtIn);
  registry.add(frontendViews());
  for (const std::string& plugin : options.plugins) registry.load(plugin);
  if (const char* path = std::getenv("LOXC_PLUGIN_PATH")) registry.loadSearchPath(path);
  if (options.listBackends) return reply(files, registry.describe());

  const bool hasProgram = options.file || !options.code.empty();
  const bool wantsWholeProgram = options.check || options.output;
  if (!hasProgram && !wantsWholeProgram && isatty(files.input) != 0) options.repl = true;

  // A mistake in the flags is reported before any wait for input.
  std::optional<Backends> backends = chooseByFlags(options, registry);
  std::vector<Source> program;
  if (!options.checksManyFiles()) program = readProgram(options, files);
  if (!backends)
    backends = chooseByProgram(registry, options.continuesProgram() ? nullptr : &program.front());

  Engine engine(options, *backends, registry.natives(), files);
  const int status = options.checksManyFiles()
                         ? checkFiles(engine, options, files)
                         : runProgram(engine, options, std::move(program), files);
  const int closingStatus = engine.close(status);
  if (options.stats) engine.logStats();
  return closingStatus;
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
  } catch (const std::bad_alloc&) {
    dprintf(files.error, "Out of memory.\n");
  } catch (const std::exception& error) {
    dprintf(files.error, "loxc: internal error: %s\n", error.what());
  } catch (...) {
    dprintf(files.error, "loxc: a plugin threw something that is not a std::exception\n");
  }
  return EX_SOFTWARE;
}

} // namespace lox::driver
