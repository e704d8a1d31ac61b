// What the server's features share: the question that each is asked, how it refuses, and the
// protocol's spelling of places.
#pragma once

#include "tools/lsp/workspace.h"
#include "tools/protocol/json.h"

#include <nlohmann/json.hpp>

#include <stdexcept>

namespace lox::tools::lsp {

using protocol::Json;

enum class ErrorCode : std::int32_t {
  ParseError = -32700,
  InvalidRequest = -32600,
  MethodNotFound = -32601,
  InvalidParams = -32602,
  InternalError = -32603,
  ServerNotInitialized = -32002,
  RequestFailed = -32803,
};

// Thrown to answer a request with an error.
struct Refusal : std::runtime_error {
  Refusal(ErrorCode code, const std::string& message) : std::runtime_error(message), code(code) {}

  ErrorCode code;
};

// What the client has said that it can show.
struct Abilities {
  bool markdown = false;
  bool nestedSymbols = false;
  bool versionedEdits = false;
  bool relatedInformation = false;
  bool diagnosticTags = false;
  bool watchesFiles = false;
};

// A request about an open document.
struct Request {
  const Workspace& workspace;
  const Abilities& client;
  const Document& document;
  const Json& params;

  [[nodiscard]] std::unique_ptr<check::Program> analyse() const {
    return workspace.analyse(document.path);
  }
  // The offset that `params.position` has in the program's main file.
  [[nodiscard]] std::uint32_t offsetIn(const check::Program& program) const;
};

// Throws a Refusal, or one of the JSON library's exceptions, if it is no position.
[[nodiscard]] Position positionFrom(const Json& json);

[[nodiscard]] Json toJson(const Range& range);
[[nodiscard]] Json toJson(const Location& location);

} // namespace lox::tools::lsp
