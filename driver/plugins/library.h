// Opens a plugin's shared object, and checks that what it offers is fit to use.
#pragma once

#include "frontend/plugin.h"

#include <sysexits.h>

#include <string>
#include <string_view>

namespace lox::driver {

// What the plugin's revision lacks is empty in the result. The library is never closed: its code
// may be running until the process ends. Throws a Failure.
Plugin openPlugin(const std::string& file);

[[noreturn]] void refusePlugin(std::string_view file, std::string_view reason,
                               int status = EX_USAGE);

// Whether a plugin other than the JIT has been opened. It may have buffers that only its
// destructors will flush, so the process must not skip those.
bool hasOpenedOutsidePlugin();

} // namespace lox::driver
