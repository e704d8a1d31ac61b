// JSON-RPC, and the tables of methods.
#include "tools/lsp/server.h"

#include "tools/lsp/features.h"

#include <algorithm>
#include <array>
#include <new>

namespace lox::tools::lsp {
namespace {

using Feature = std::pair<std::string_view, Json (*)(const Request&)>;

constexpr auto kFeatures = std::to_array<Feature>({
    {"textDocument/completion", completion},
    {"textDocument/definition", definition},
    {"textDocument/documentSymbol", documentSymbol},
    {"textDocument/formatting", formatting},
    {"textDocument/hover", hover},
    {"textDocument/prepareRename", prepareRename},
    {"textDocument/references", references},
    {"textDocument/rename", rename},
});

// Null if `message` has none, or is no object.
const Json* fieldOf(const Json& message, const char* name) {
  const auto found = message.find(name);
  return found != message.end() ? &*found : nullptr;
}

} // namespace

void Server::serve(protocol::MessageReader& reader) {
  while (!hasExited_) {
    const std::optional<protocol::Message> message = reader.next();
    if (!message) return publishDiagnostics();
    receive(*message);
  }
}

void Server::receive(const protocol::Message& received) {
  const Json null;
  if (!received.fault.empty()) return fail(&null, ErrorCode::ParseError, received.fault);
  const Json message = protocol::parseBody(received.body);
  if (message.is_discarded()) return fail(&null, ErrorCode::ParseError, "The body is not JSON.");

  const Json* id = fieldOf(message, "id");
  const Json* method = fieldOf(message, "method");
  const Json* params = fieldOf(message, "params");
  const Json* version = fieldOf(message, "jsonrpc");
  // The client's reply to the one request that we make, which needs nothing done.
  if (method == nullptr && id != nullptr &&
      (message.contains("result") || message.contains("error")))
    return;
  const bool hasGoodId = id != nullptr && (id->is_number() || id->is_string());
  if (method == nullptr || !method->is_string() || (id != nullptr && !hasGoodId) ||
      version == nullptr || *version != "2.0") {
    return fail(hasGoodId ? id : &null, ErrorCode::InvalidRequest,
                "The message is no JSON-RPC 2.0 request or notification.");
  }

  const auto& name = method->get_ref<const std::string&>();
  try {
    if (id == nullptr) return heed(name, params != nullptr ? *params : null);
    Json result = answer(name, params != nullptr ? *params : null);
    send({{"id", *id}, {"result", std::move(result)}});
  } catch (const Refusal& refusal) {
    fail(id, refusal.code, refusal.what());
  } catch (const Json::exception& error) {
    fail(id, ErrorCode::InvalidParams, "Bad parameters for " + name + ": " + error.what());
  } catch (const std::bad_alloc&) {
    fail(id, ErrorCode::InternalError, "Out of memory.");
  } catch (const std::exception& error) {
    fail(id, ErrorCode::InternalError, error.what());
  }
}

Json Server::answer(const std::string& method, const Json& params) {
  if (stage_ == Stage::ShutDown)
    throw Refusal(ErrorCode::InvalidRequest, "The server has been shut down.");
  if (method == "initialize") return initialize(params);
  if (stage_ == Stage::New)
    throw Refusal(ErrorCode::ServerNotInitialized, "The first request must be 'initialize'.");
  publishDiagnostics();
  if (method == "shutdown") {
    stage_ = Stage::ShutDown;
    return nullptr;
  }
  const auto feature = std::ranges::find(kFeatures, method, &Feature::first);
  if (feature == kFeatures.end())
    throw Refusal(ErrorCode::MethodNotFound, "There is no method '" + method + "'.");
  return feature->second({workspace_, client_, documentIn(params), params});
}

void Server::heed(const std::string& method, const Json& params) {
  using Handler = std::pair<std::string_view, void (Server::*)(const Json&)>;
  static constexpr auto kHandlers = std::to_array<Handler>({
      {"initialized", &Server::initialized},
      {"textDocument/didChange", &Server::didChange},
      {"textDocument/didClose", &Server::didClose},
      {"textDocument/didOpen", &Server::didOpen},
      {"textDocument/didSave", &Server::didChangeOnDisk},
      {"workspace/didChangeWatchedFiles", &Server::didChangeOnDisk},
      {"workspace/didChangeWorkspaceFolders", &Server::didChangeWorkspaceFolders},
  });
  hasExited_ = method == "exit";
  const auto handler = std::ranges::find(kHandlers, method, &Handler::first);
  if (stage_ == Stage::Running && handler != kHandlers.end()) (this->*handler->second)(params);
}

// `id` is null for a notification.
void Server::fail(const Json* id, ErrorCode code, std::string_view message) {
  if (id == nullptr) return logError(message);
  send({{"id", *id}, {"error", {{"code", static_cast<int>(code)}, {"message", message}}}});
}

void Server::logError(std::string_view message) {
  constexpr int kErrorType = 1;
  notify("window/logMessage", {{"type", kErrorType}, {"message", message}});
}

void Server::notify(std::string_view method, Json params) {
  send({{"method", method}, {"params", std::move(params)}});
}

void Server::send(Json message) {
  message["jsonrpc"] = "2.0";
  send_(protocol::bodyOf(message));
}

} // namespace lox::tools::lsp
