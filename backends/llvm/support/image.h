// How an executable describes itself to the runtime.
//
// Its code refers to a block of zeroed data. Each record says what to build, or which address to
// store, at one offset in that block, before the script runs. The format is private to one release:
// an object file must be linked with the runtime of the loxc that compiled it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace lox::jit {

struct ImageRecord {
  enum class Kind : std::uint32_t {
    Options, // First. Values: clox, gc stress, the two halves of the heap limit, the largest frame,
             // verify.
    Function, // Named by the text. Values: arity, captures, place in the code table, fields, role.
    Library,  // The last Function is the body of a native. Values: its place in allNatives.
    Imported, // The text is a file's path. Values: its base, and the Position of its import.
    Layout,   // A FixedLayout, with the next shape that is free. Values: fields.
    Field,    // The text is the next field of the last Function or Layout.
    Site,     // The text is its name. Values: SiteKind, function, caller or 0, and the Position.
    // The rest are addresses.
    Global,
    Literal,
    Native, // A declaration. Values: its place in allNatives.
    FreeRuns,
    SharedCache,
    StackLimit,
  };

  Kind kind = Kind::Options;
  std::uint32_t at = 0;
  std::uint32_t textAt = 0;
  std::uint32_t textLength = 0;
  std::array<std::uint32_t, 6> values{};
};

// What an executable's main calls. The first Function is the script.
extern "C" int lox_main(int argc, char** argv, const ImageRecord* records, std::size_t count,
                        const char* text, const void* const* code, std::byte* data);

} // namespace lox::jit
