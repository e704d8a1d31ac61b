// The bodies of messages, which are JSON. Neither function throws, whatever it is given.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include <string>
#include <string_view>

namespace lox::tools::protocol {

using Json = nlohmann::json;

// Copying, comparing and printing a value all recurse, so one that is nested deeper is refused.
constexpr int kMaxJsonDepth = 200;

// The result is_discarded() unless `body` is one JSON value, within that depth.
[[nodiscard]] Json parseBody(std::string_view body);

// Bytes of a string that are not UTF-8 become U+FFFD.
[[nodiscard]] std::string bodyOf(const Json& value);

} // namespace lox::tools::protocol
