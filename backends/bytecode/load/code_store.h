// All the code that an interpreter has loaded, and what the load step knows of the whole program.
#pragma once

#include "backends/bytecode/vm/instruction.h"

#include <vector>

namespace lox::bytecode {

struct LoadOptions {
  bool trace = false;       // Keep each bytecode instruction apart, and print it as it runs.
  bool interactive = false; // More programs may follow, and the user may interrupt one.
};

class CodeStore {
public:
  CodeStore(Runtime& host, LoadOptions chosen) : runtime(host), options(chosen) {}

  // It lives as long as the runtime, as every Function must.
  VmFunction& addFunction(const Chunk& chunk, std::uint32_t unit);
  std::uint32_t addSite(std::string_view name, Access access, std::uint32_t origin);

  void noteAssignments(const CompiledUnit& compiled);
  // Whether an expression could change the global. Only statements define one.
  [[nodiscard]] bool isAssigned(const Global& global) const {
    const std::uint32_t id = global.name->id;
    return options.interactive || (id < assigned_.size() && assigned_[id]);
  }

  BulkVector<PropertySite> sites; // Loading moves them.
  Pool pool;                      // Holds the instructions.
  BulkVector<Instruction> draft;  // The function being loaded. It keeps its memory for the next.
  Runtime& runtime;
  const LoadOptions options;

private:
  std::vector<bool> assigned_; // By the id of the name.
};

} // namespace lox::bytecode
