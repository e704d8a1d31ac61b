// Linkage for code that runs in this process: everything is a constant address.
#pragma once

#include "backends/llvm/optimiser/low/linkage.h"
#include "backends/llvm/support/executor.h"

namespace lox::jit {

class HostLinkage final : public Linkage {
public:
  explicit HostLinkage(Executor& executor) : executor_(executor) {}

  [[nodiscard]] bool isLive() const override { return true; }
  llvm::Value* site(llvm::IRBuilder<>& builder, const Site& site, const Step&) override {
    return pointer(builder, &site);
  }
  llvm::Value* prototype(llvm::IRBuilder<>& builder, const Routine& routine) override {
    return pointer(builder, routine.prototype);
  }
  llvm::Value* global(llvm::IRBuilder<>& builder, const Global& global) override {
    return pointer(builder, &global);
  }
  llvm::Value* object(llvm::IRBuilder<>& builder, Object* object) override {
    return pointer(builder, object);
  }
  llvm::Value* native(llvm::IRBuilder<>& builder, const NativeInfo& info) override {
    return pointer(builder, &info);
  }
  llvm::Value* freeRuns(llvm::IRBuilder<>& builder) override {
    return pointer(builder, executor_.runtime.heap.freeRuns());
  }
  llvm::Value* sharedCache(llvm::IRBuilder<>& builder) override {
    return pointer(builder, executor_.runtime.sharedCache.entries());
  }
  llvm::Value* stackLimit(llvm::IRBuilder<>& builder) override {
    return pointer(builder, executor_.stackLimit);
  }
  llvm::Value* function(llvm::IRBuilder<>& builder, const char*, const void* code,
                        llvm::FunctionType*) override {
    return pointer(builder, code);
  }
  llvm::Constant* code(const Routine&) override { return nullptr; }

private:
  static llvm::Value* pointer(llvm::IRBuilder<>& builder, const void* address) {
    return builder.CreateIntToPtr(builder.getInt64(addressOf(address)), builder.getPtrTy());
  }

  Executor& executor_;
};

} // namespace lox::jit
