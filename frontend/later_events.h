// The revision of the plugin interface in which each event arrived.
//
// A plugin's virtual table ends where its revision did, so calling a later event would jump to
// whatever follows it. The parser reports such an event as one that the backend lacks.
#pragma once

#include "frontend/emitter.h"

#include <cstdint>
#include <string_view>

namespace lox {

struct EventOrigin {
  std::uint32_t revision = 1;
  std::string_view name;
};

template <auto Event>
inline constexpr EventOrigin kOriginOf;

#define LOX_LATER_EVENT(revision, event)                                                           \
  template <>                                                                                      \
  inline constexpr EventOrigin kOriginOf<&Emitter::event>{revision, #event};

LOX_LATER_EVENT(2, duplicate)
LOX_LATER_EVENT(2, builtin)
LOX_LATER_EVENT(2, beginMap)
LOX_LATER_EVENT(2, beginEntry)
LOX_LATER_EVENT(2, endEntry)
LOX_LATER_EVENT(2, beginIteration)
LOX_LATER_EVENT(2, announceStatic)
LOX_LATER_EVENT(2, beginTry)
LOX_LATER_EVENT(2, beginCatch)
LOX_LATER_EVENT(2, endTry)
LOX_LATER_EVENT(2, throwValue)
LOX_LATER_EVENT(2, runsTryAsCall)
LOX_LATER_EVENT(2, protectedCall)
LOX_LATER_EVENT(2, beginImport)
LOX_LATER_EVENT(2, endImport)
LOX_LATER_EVENT(2, hearsComments)
LOX_LATER_EVENT(2, comment)

#undef LOX_LATER_EVENT

} // namespace lox
