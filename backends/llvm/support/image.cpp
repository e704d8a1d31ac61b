#include "backends/llvm/support/image.h"

#include "backends/llvm/support/executor.h"
#include "backends/llvm/x86_64/processor.h"
#include "runtime/host/refusal.h"
#include "runtime/natives.h"
#include "runtime/strings.h"

#include <csignal>
#include <cstdio>
#include <cstring>
#include <map>

#include <sysexits.h>

namespace lox::jit {
namespace {

using RecordKind = ImageRecord::Kind;

class Loader {
public:
  Loader(Executor& executor, const char* text, const void* const* code, std::byte* data)
      : executor_(executor), runtime_(executor.runtime), text_(text), code_(code), data_(data) {
    runtime_.library.compile = [this](const NativeInfo& native) { return library_.at(&native); };
  }

  void load(const ImageRecord& record) {
    const std::string_view text(text_ + record.textAt, record.textLength);
    switch (record.kind) {
    case RecordKind::Options: return; // `run` has read it.
    case RecordKind::Function: return loadFunction(record, text);
    case RecordKind::Library: library_[natives_[record.values[0]]] = lastFunction_; return;
    case RecordKind::Imported: return loadImported(record, text);
    case RecordKind::Layout: return loadLayout(record);
    case RecordKind::Field: *nextField_++ = &runtime_.symbols[text]; return;
    case RecordKind::Site: return loadSite(record, text);
    case RecordKind::Global: return store(record, &runtime_.symbols[text].global);
    case RecordKind::Literal: return store(record, intern(runtime_, text).asObject());
    case RecordKind::Native: return store(record, natives_[record.values[0]]);
    case RecordKind::FreeRuns: return store(record, runtime_.heap.freeRuns());
    case RecordKind::SharedCache: return store(record, runtime_.sharedCache.entries());
    case RecordKind::StackLimit: return store(record, executor_.stackLimit);
    }
  }

  CompiledFunction* script = nullptr;

private:
  void store(const ImageRecord& record, const void* address) {
    new (data_ + record.at) const void*(address);
  }

  std::span<Symbol*> expectFields(std::size_t count) {
    const std::span<Symbol*> fields = runtime_.arena.zeroed<Symbol*>(count);
    nextField_ = fields.data();
    return fields;
  }

  void loadLayout(const ImageRecord& record) {
    new (data_ + record.at) FixedLayout{runtime_.shapes.reserve(), expectFields(record.values[0])};
  }

  void loadFunction(const ImageRecord& record, std::string_view name) {
    const auto [arity, captures, codeAt, fields, role, unused] = record.values;
    auto* function = new (data_ + record.at) CompiledFunction;
    function->name = name;
    function->arity = arity;
    function->captureCount = captures;
    function->fields = expectFields(fields);
    function->role = static_cast<Function::Role>(role);
    function->entry = code_[codeAt];
    function->executor = &executor_;
    if (script == nullptr) script = function;
    lastFunction_ = function;
  }

  void loadImported(const ImageRecord& record, std::string_view path) {
    const auto& values = record.values;
    runtime_.importedFiles.push_back({0, values[0], path, {values[1], values[2], values[3]}});
  }

  void loadSite(const ImageRecord& record, std::string_view name) {
    const auto [kind, function, caller, offset, length, line] = record.values;
    Site* site = makeSite(data_ + record.at, static_cast<SiteKind>(kind),
                          name.empty() ? nullptr : &runtime_.symbols[name]);
    if (isPropertySite(static_cast<SiteKind>(kind)) && !name.empty())
      static_cast<PropertySite*>(site)->cache.share(runtime_);
    site->function = reinterpret_cast<CompiledFunction*>(data_ + function);
    if (caller != 0) site->inlinedAt = reinterpret_cast<Site*>(data_ + caller);
    site->position = {offset, length, line};
  }

  Executor& executor_;
  Runtime& runtime_;
  const char* text_;
  const void* const* code_;
  std::byte* data_;
  Symbol** nextField_ = nullptr;
  Function* lastFunction_ = nullptr;
  const std::vector<const NativeInfo*> natives_ = allNatives();
  std::map<const NativeInfo*, Function*> library_;
};

int run(std::span<char*> arguments, std::span<const ImageRecord> records, const char* text,
        const void* const* code, std::byte* data) {
  const auto [clox, gcStress, heapLow, heapHigh, largestFrame, verify] = records[0].values;
  Runtime runtime({.clox = clox != 0,
                   .gcStress = gcStress != 0,
                   .verify = verify != 0,
                   .maxHeapBytes = (std::size_t{heapHigh} << 32) | heapLow,
                   .arguments = {arguments.begin(), arguments.end()},
                   .files = {}});
  Executor executor(runtime);
  executor.allowFrames(largestFrame);
  Loader loader(executor, text, code, data);
  for (const ImageRecord& record : records) loader.load(record);
  executor.run(*loader.script);
  runtime.streams.flush();
  runtime.streams.report(runtime.outcome.classicText());
  return runtime.outcome.status;
}

} // namespace

int lox_main(int argc, char** argv, const ImageRecord* records, std::size_t count, const char* text,
             const void* const* code, std::byte* data) {
  // A closed pipe or an oversized file then shows as a failed write.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    if (const std::string missing = missingProcessorFeatures(); !missing.empty()) {
      std::fprintf(stderr,
                   "Can't start: this program needs an %s processor, and this one lacks %s.\n",
                   kExecutableCpu, missing.c_str());
      return EX_UNAVAILABLE;
    }
    return run({argv + std::min(argc, 1), argv + argc}, {records, count}, text, code, data);
  } catch (const Refusal& refusal) {
    std::fprintf(stderr, "Can't start: %s.\n", refusal.what());
    return EX_SOFTWARE;
  } catch (...) { // Only setting up can throw, and otherwise only for want of memory.
    std::fputs("Out of memory.\n", stderr);
    return EX_SOFTWARE;
  }
}

} // namespace lox::jit
