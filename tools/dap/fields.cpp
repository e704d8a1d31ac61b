#include "tools/dap/fields.h"

#include "tools/dap/debuggee.h"

#include <nlohmann/json.hpp>

#include <type_traits>

namespace lox::tools::dap {
namespace {

void requireType(bool hasIt, const char* name, const char* type) {
  if (!hasIt) throw Refusal("'" + std::string(name) + "' must be " + type + ".");
}

template <class T>
T convert(const protocol::Json& value, const char* name) {
  if constexpr (std::is_same_v<T, bool>) {
    requireType(value.is_boolean(), name, "true or false");
    return value.get<bool>();
  } else if constexpr (std::is_same_v<T, std::size_t>) {
    requireType(value.is_number_unsigned() && value.get<std::size_t>() <= INT32_MAX, name,
                "a whole number from 0 to 2147483647");
    return value.get<std::size_t>();
  } else if constexpr (std::is_same_v<T, std::string>) {
    requireType(value.is_string(), name, "a string");
    return value.get<std::string>();
  } else if constexpr (std::is_same_v<T, Fields>) {
    return Fields(value, name);
  } else {
    requireType(value.is_array(), name, "an array");
    T items;
    for (const protocol::Json& item : value) {
      const std::string place = std::string(name) + "[" + std::to_string(items.size()) + "]";
      items.push_back(convert<typename T::value_type>(item, place.c_str()));
    }
    return items;
  }
}

} // namespace

Fields::Fields(const protocol::Json& object, const char* name) : object_(&object) {
  requireType(object.is_object(), name, "an object");
}

void Fields::refuseMissing(const char* name) {
  throw Refusal("'" + std::string(name) + "' is missing.");
}

template <class T>
std::optional<T> Fields::find(const char* name) const {
  const auto found = object_->find(name);
  if (found == object_->end() || found->is_null()) return std::nullopt;
  return convert<T>(*found, name);
}

template std::optional<bool> Fields::find(const char*) const;
template std::optional<std::size_t> Fields::find(const char*) const;
template std::optional<std::string> Fields::find(const char*) const;
template std::optional<Fields> Fields::find(const char*) const;
template std::optional<std::vector<std::size_t>> Fields::find(const char*) const;
template std::optional<std::vector<std::string>> Fields::find(const char*) const;
template std::optional<std::vector<Fields>> Fields::find(const char*) const;

} // namespace lox::tools::dap
