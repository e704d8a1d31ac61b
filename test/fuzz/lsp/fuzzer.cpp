// Gives the language server any messages or any document. An input fails if it trips a sanitizer or
// causes an internal error, or if a request about a document is not answered.
//
// An input that begins with 'C' is the bytes of a stream, and one that begins with '{"' has a body
// on each line. Any other is a document, in which '@' marks the cursor, and whatever follows a '~'
// is lib.lox. The server reads no file.
#include "tools/lsp/server.h"
#include "tools/lsp/uri.h"

#include <cstdlib>
#include <filesystem>

namespace lox::tools::lsp {
namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

class FuzzedSession {
public:
  void feed(std::string_view bytes) {
    reader_.feed(bytes);
    server_.serve(reader_);
  }
  void notify(const char* method, const Json& params) {
    send({{"jsonrpc", "2.0"}, {"method", method}, {"params", params}});
  }
  void request(const std::string& method, const Json& params) {
    send({{"jsonrpc", "2.0"}, {"id", 1}, {"method", method}, {"params", params}});
    require(last_.find(R"("id":1,"jsonrpc")") != std::string::npos);
  }

private:
  void send(const Json& message) {
    last_.clear();
    feed(protocol::frame(protocol::bodyOf(message)));
  }

  std::string last_;
  protocol::MessageReader reader_;
  Server server_{{.readsDisk = false}, [this](const std::string& body) {
                   require(!body.starts_with(R"({"error":{"code":-32603)"));
                   last_ = body;
                 }};
};

void askAbout(std::string_view input, FuzzedSession& session) {
  static const std::string folder = uriOfPath(std::filesystem::current_path().native());
  const auto open = [&](const char* name, std::string_view text) {
    session.notify("textDocument/didOpen",
                   {{"textDocument", {{"uri", folder + name}, {"version", 1}, {"text", text}}}});
  };
  const std::size_t split = input.find('~');
  std::string text(input.substr(0, split));
  const std::size_t cursor = std::min(text.find('@'), text.size());
  text.erase(cursor, 1);
  const Position at = Positions::ofBuffer(text, Encoding::Utf16).positionOf(cursor);

  session.request("initialize", Json::object());
  if (split != std::string_view::npos) open("/lib.lox", input.substr(split + 1));
  open("/main.lox", text);
  const Json params{{"textDocument", {{"uri", folder + "/main.lox"}}},
                    {"position", {{"line", at.line}, {"character", at.character}}},
                    {"newName", "b"}};
  for (const char* feature :
       {"completion", "definition", "documentSymbol", "formatting", "hover", "rename"}) {
    session.request(std::string("textDocument/") + feature, params);
  }
}

void fuzz(std::string_view input) {
  FuzzedSession session;
  if (input.starts_with('C')) {
    session.feed(input.substr(0, input.size() / 2));
    session.feed(input.substr(input.size() / 2));
  } else if (input.starts_with("{\"")) {
    for (std::size_t start = 0, end = 0; start < input.size(); start = end + 1) {
      end = std::min(input.find('\n', start), input.size());
      session.feed(protocol::frame(input.substr(start, end - start)));
    }
  } else {
    askAbout(input, session);
  }
}

} // namespace
} // namespace lox::tools::lsp

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  lox::tools::lsp::fuzz({reinterpret_cast<const char*>(bytes), size});
  return 0;
}
