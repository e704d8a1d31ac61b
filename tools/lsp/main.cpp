// `loxc --lsp`: a language server on standard input and output.
#include "tools/common/flags.h"
#include "tools/common/tool.h"
#include "tools/lsp/server.h"

#include <unistd.h>

namespace lox::tools::lsp {
namespace {

Settings settingsFrom(Words words) {
  Settings settings;
  const auto ignore = [](const std::string&) {};
  const FlagTable flags(
      "Usage: loxc --lsp [FLAGS]\n"
      "Serves an editor over the Language Server Protocol, on standard input and output.",
      {{"--std", "lox|clox", "The dialect (default: lox)",
        [&](const std::string& name) {
          settings.dialect = name == "clox" ? Dialect::Clox : Dialect::Lox;
        }},
       {"--stdio", "", "Ignored; some editors pass it", ignore},
       {"--clientProcessId", "N", "Ignored; the server ends when its input does", ignore}});
  if (const Words rest = flags.take(words); !rest.empty())
    misuse(std::string("unexpected '") + rest.front() + "'; the editor says which files to read");
  return settings;
}

int lspTool(Words words) {
  bool isHeard = true;
  Server server(settingsFrom(words), [&](const std::string& body) {
    isHeard = isHeard && protocol::writeMessage(STDOUT_FILENO, body);
  });
  protocol::MessageReader reader;
  while (isHeard && !server.hasExited() && reader.feedFrom(STDIN_FILENO)) server.serve(reader);
  return server.exitStatus();
}

} // namespace
} // namespace lox::tools::lsp

int main(int argc, char** argv) {
  return lox::tools::runMain(argc, argv, lox::tools::lsp::lspTool);
}
