#include "backends/llvm/codegen/orc.h"

#include "backends/llvm/codegen/pipeline.h"

#include <llvm/ExecutionEngine/Orc/Core.h>
#include <llvm/ExecutionEngine/Orc/EPCDynamicLibrarySearchGenerator.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>
#include <llvm/IR/Constants.h>
#include <llvm/IR/Module.h>
#include <llvm/Object/ELFObjectFile.h>
#include <llvm/Transforms/Utils/Cloning.h>

namespace lox::jit {
namespace {

namespace orc = llvm::orc;

// ORC gives each job pages of its own. If every function began a page, all would compete for the
// same few sets of the processor's caches and branch predictors. So each is moved along to where in
// its page it would be if it followed the one before.
constexpr std::size_t kOrcPageBytes = 4096;
constexpr std::size_t kFunctionAlignment = 16;

void padBefore(llvm::Function& function, std::size_t bytes) {
  auto* padding = llvm::ArrayType::get(llvm::Type::getInt8Ty(function.getContext()), bytes);
  if (bytes != 0) function.setPrefixData(llvm::ConstantAggregateZero::get(padding));
}

std::size_t endOfCode(const llvm::MemoryBuffer& object) {
  const auto file =
      llvm::cantFail(llvm::object::ObjectFile::createObjectFile(object.getMemBufferRef()));
  std::size_t size = 0;
  for (const llvm::object::ELFSymbolRef symbol : file->symbols())
    if (symbol.getELFType() == llvm::ELF::STT_FUNC)
      size = std::max<std::size_t>(size, llvm::cantFail(symbol.getValue()) + symbol.getSize());
  return size;
}

} // namespace

Job::Job(const std::string& name, Dump dump, bool verifies)
    : name(name), dump(dump), verifies(verifies), context(std::make_unique<llvm::LLVMContext>()),
      module(makeModule(*context, name)) {
  context->setDiscardValueNames(dump == Dump::None);
}

Job::~Job() = default;

struct Orc::Parts {
  explicit Parts(Effort effort) : pipeline(effort) {}

  Pipeline pipeline;
  std::size_t nextOffset = 0; // In a page.
  orc::ExecutionSession session{llvm::cantFail(orc::SelfExecutorProcessControl::Create())};
  orc::ObjectLinkingLayer linker{session};
  orc::JITDylib& library = session.createBareJITDylib("lox");
};

Orc::Orc(Effort effort) : parts_(std::make_unique<Parts>(effort)) {
  // The IR names the runtime by address, but LLVM may call the C library on its own account.
  parts_->library.addGenerator(
      llvm::cantFail(orc::EPCDynamicLibrarySearchGenerator::GetForTargetProcess(parts_->session)));
  parts_->session.setErrorReporter(llvm::consumeError); // A failed lookup reports it too.
}

Orc::~Orc() { llvm::consumeError(parts_->session.endSession()); }

void Orc::discardCode() { llvm::consumeError(parts_->library.clear()); }

void Orc::compile(Job& job) {
  const auto started = std::chrono::steady_clock::now();
  auto& [pipeline, nextOffset, session, linker, library] = *parts_;
  pipeline.optimise(*job.module, job.verifies);
  if (job.dump == Job::Dump::Llvm) job.text = toText(*job.module);
  if (job.dump == Job::Dump::Assembly)
    job.text = pipeline.assembly(*llvm::CloneModule(*job.module));
  padBefore(*job.module->getFunction(job.name), nextOffset);
  auto object = llvm::MemoryBuffer::getMemBufferCopy(pipeline.objectFile(*job.module));
  const std::size_t size = endOfCode(*object) - nextOffset;
  nextOffset = llvm::alignTo(nextOffset + size, kFunctionAlignment) % kOrcPageBytes;

  llvm::cantFail(linker.add(library, std::move(object)));
  if (auto symbol = session.lookup(&library, job.name))
    job.code = {symbol->getAddress().toPtr<const std::byte*>(), size};
  else
    job.text = llvm::toString(symbol.takeError());
  job.module.reset();
  job.context.reset();
  job.time = std::chrono::steady_clock::now() - started;
}

} // namespace lox::jit
