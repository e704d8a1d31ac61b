#include "tools/protocol/json.h"

#include <nlohmann/json.hpp>

namespace lox::tools::protocol {
namespace {

bool isTooDeep(std::string_view body) {
  int depth = 0;
  bool inString = false;
  for (std::size_t i = 0; i < body.size(); ++i) {
    const char c = body[i];
    if (c == '"') {
      inString = !inString;
    } else if (inString) {
      if (c == '\\') ++i;
    } else if (c == '[' || c == '{') {
      if (++depth > kMaxJsonDepth) return true;
    } else if (c == ']' || c == '}') {
      --depth;
    }
  }
  return false;
}

} // namespace

Json parseBody(std::string_view body) {
  if (isTooDeep(body)) return Json::value_t::discarded;
  return Json::parse(body, nullptr, /*allow_exceptions=*/false);
}

std::string bodyOf(const Json& value) {
  return value.dump(-1, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace);
}

} // namespace lox::tools::protocol
