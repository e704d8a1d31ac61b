// The bodies of messages, which are JSON. Neither function throws anything but std::bad_alloc.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include <string>
#include <string_view>

namespace lox::tools::protocol {

using Json = nlohmann::json;

// Copying, comparing and printing a value all recurse, so one that is nested deeper is refused.
constexpr int kMaxJsonDepth = 200;

// The result is_discarded() unless `body` is one JSON value, within that depth.
//
// An editor's text may hold half of a UTF-16 pair, which JSON can spell and UTF-8 cannot. That is
// read as U+FFFD, which is one unit too, so the positions after it still hold.
[[nodiscard]] Json parseBody(std::string_view body);

// Bytes of a string that are not UTF-8 become U+FFFD.
[[nodiscard]] std::string bodyOf(const Json& value);

} // namespace lox::tools::protocol
