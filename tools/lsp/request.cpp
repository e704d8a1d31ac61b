#include "tools/lsp/request.h"

namespace lox::tools::lsp {

std::uint32_t Request::offsetIn(const check::Program& program) const {
  return workspace.positionsIn(program.files().front())
      .offsetOf(positionFrom(params.at("position")));
}

Position positionFrom(const Json& json) {
  const Json& line = json.at("line");
  const Json& character = json.at("character");
  if (!line.is_number_unsigned() || !character.is_number_unsigned())
    throw Refusal(ErrorCode::InvalidParams, "A position has two whole numbers, neither negative.");
  return {line.get<std::size_t>(), character.get<std::size_t>()};
}

Json toJson(const Range& range) {
  Json json;
  for (const auto& [end, position] : {std::pair("start", range.start), {"end", range.end}}) {
    json[end]["line"] = position.line;
    json[end]["character"] = position.character;
  }
  return json;
}

Json toJson(const Location& location) {
  return {{"uri", location.uri}, {"range", toJson(location.range)}};
}

} // namespace lox::tools::lsp
