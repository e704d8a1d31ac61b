// Reads the fields of a JSON object that a client has sent. One of the wrong type, or a required
// one that is missing, throws a Refusal that names it. A null counts as missing.
#pragma once

#include "tools/protocol/json.h"

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace lox::tools::dap {

class Fields {
public:
  // The object must outlive this. `name` is for the Refusal if it is no object.
  Fields(const protocol::Json& object, const char* name);

  // T is bool, std::size_t, std::string, Fields, or a vector of one of the last three. A number is
  // whole and from 0 to 2^31 - 1.
  template <class T>
  [[nodiscard]] std::optional<T> find(const char* name) const;
  template <class T>
  [[nodiscard]] T require(const char* name) const {
    std::optional<T> value = find<T>(name);
    if (!value) refuseMissing(name);
    return std::move(*value);
  }

private:
  [[noreturn]] static void refuseMissing(const char* name);

  const protocol::Json* object_;
};

} // namespace lox::tools::dap
