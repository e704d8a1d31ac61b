// Linkage for an executable: what its code names goes into the image of
// backends/llvm/support/image.h.
#pragma once

#include "backends/llvm/optimiser/low/linkage.h"
#include "backends/llvm/support/image.h"
#include "runtime/natives.h"

#include <map>

namespace lox::jit {

struct Inference;

class ImageLinkage final : public Linkage {
public:
  // Declares a function in `module` for each of the program's.
  ImageLinkage(const Program& program, const Inference* inference, llvm::Module& module);

  [[nodiscard]] llvm::Function* functionOf(const Routine& routine) const {
    return functions_.at(&routine);
  }
  // Once all the code is written: adds the image and `main`.
  void finish(std::size_t largestFrame);

  [[nodiscard]] bool isLive() const override { return false; }
  llvm::Value* site(llvm::IRBuilder<>& builder, const Site& site, const Step& step) override;
  llvm::Value* prototype(llvm::IRBuilder<>& builder, const Routine& routine) override;
  llvm::Value* global(llvm::IRBuilder<>& builder, const Global& global) override;
  llvm::Value* object(llvm::IRBuilder<>& builder, Object* object) override;
  llvm::Value* native(llvm::IRBuilder<>& builder, const NativeInfo& info) override;
  llvm::Value* freeRuns(llvm::IRBuilder<>& builder) override;
  llvm::Value* sharedCache(llvm::IRBuilder<>& builder) override;
  llvm::Value* stackLimit(llvm::IRBuilder<>& builder) override;
  llvm::Value* function(llvm::IRBuilder<>& builder, const char* name, const void* code,
                        llvm::FunctionType* type) override;
  llvm::Constant* code(const Routine& routine) override { return functionOf(routine); }
  llvm::Constant* layout(const DeclaredClass& klass) override;
  llvm::Constant* closureWord(const Routine& method) override;

private:
  using RecordKind = ImageRecord::Kind;

  // Returns where in the data the record's `bytes` are.
  std::uint32_t add(ImageRecord record, std::string_view text, std::size_t bytes);
  std::uint32_t addSite(const Site& site, SiteKind kind, const Symbol* name);
  [[nodiscard]] std::uint32_t numberOf(const NativeInfo& native) const;
  void addLayout(const DeclaredClass& klass);
  [[nodiscard]] llvm::Constant* data(std::uint32_t at) const;
  llvm::Value* address(llvm::IRBuilder<>& builder, RecordKind kind, const void* key = nullptr,
                       std::string_view text = {}, std::uint32_t value = 0);

  const Program& program_;
  const std::vector<const NativeInfo*> natives_ = allNatives();
  llvm::Module& module_;
  llvm::GlobalVariable* data_; // A stand-in, until its size is known.
  std::size_t dataBytes_ = 0;
  std::vector<ImageRecord> records_;
  std::string text_;
  std::vector<llvm::Constant*> code_;
  std::map<const Routine*, llvm::Function*> functions_;
  std::map<std::pair<RecordKind, const void*>, std::uint32_t> places_;
  std::map<const Routine*, std::uint32_t> closureWords_;
  std::map<std::pair<const Site*, SiteKind>, std::uint32_t> sites_;
};

} // namespace lox::jit
