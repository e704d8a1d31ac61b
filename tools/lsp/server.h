// The language server, apart from its streams: messages go in, and bodies come out.
//
// No message stops it but `exit`. One that is malformed gets an error reply, or a line in the
// client's log if it is a notification, which the protocol forbids answering.
#pragma once

#include "tools/lsp/request.h"
#include "tools/protocol/framing.h"

#include <functional>

namespace lox::tools::lsp {

class Server {
public:
  using Send = std::function<void(const std::string& body)>;

  Server(Settings settings, Send send) : workspace_(settings), send_(std::move(send)) {}

  // Handles every whole message that the reader has, and then publishes the diagnostics that they
  // have changed. So a burst of edits is diagnosed once.
  void serve(protocol::MessageReader& reader);

  [[nodiscard]] bool hasExited() const { return hasExited_; }
  // As the protocol has it: 0 only after a `shutdown`.
  [[nodiscard]] int exitStatus() const { return stage_ == Stage::ShutDown ? 0 : 1; }

private:
  enum class Stage : std::uint8_t { New, Running, ShutDown };

  // server.cpp
  void receive(const protocol::Message& received);
  Json answer(const std::string& method, const Json& params);
  void heed(const std::string& method, const Json& params);
  void fail(const Json* id, ErrorCode code, std::string_view message);
  void logError(std::string_view message);
  void notify(std::string_view method, Json params);
  void send(Json message);

  // lifecycle.cpp
  Json initialize(const Json& params);
  void initialized(const Json& params);
  void didChangeWorkspaceFolders(const Json& params);

  // documents.cpp
  Document& documentIn(const Json& params);
  void didOpen(const Json& params);
  void didChange(const Json& params);
  void didClose(const Json& params);
  void didChangeOnDisk(const Json& params);
  void markImportersOf(const Document& changed);
  void publishDiagnostics();
  void diagnose(Document& document);

  Workspace workspace_;
  Abilities client_;
  Send send_;
  Stage stage_ = Stage::New;
  bool hasExited_ = false;
};

} // namespace lox::tools::lsp
