#include "backends/llvm/aot/image_linkage.h"

#include "backends/llvm/inference/inference.h"
#include "backends/llvm/x86_64/compiled_function.h"
#include "runtime/natives.h"

#include <llvm/IR/Module.h>

namespace lox::jit {
namespace {

llvm::GlobalVariable* define(llvm::Module& module, const char* name, llvm::Constant* contents,
                             bool isConstant) {
  auto* variable = new llvm::GlobalVariable(module, contents->getType(), isConstant,
                                            llvm::GlobalValue::InternalLinkage, contents, name);
  variable->setAlignment(llvm::Align(alignof(std::max_align_t)));
  return variable;
}

std::uint32_t narrow(std::size_t value) { return static_cast<std::uint32_t>(value); }

} // namespace

ImageLinkage::ImageLinkage(const Program& program, const Inference* inference, llvm::Module& module)
    : program_(program), module_(module),
      data_(define(module, "data", llvm::ConstantInt::getFalse(module.getContext()), false)),
      records_(1) {
  for (const Routine& routine : program.routines) {
    const Function& function = *routine.prototype;
    llvm::Function* code = makeCompiledFunction(
        module, compiledFunctionType(module.getContext(), function.arity), "lox." + routine.label);
    functions_[&routine] = code;
    const ImageRecord record{.kind = RecordKind::Function,
                             .values = {function.arity, function.captureCount, narrow(code_.size()),
                                        narrow(function.fields.size()),
                                        static_cast<std::uint32_t>(function.role)}};
    places_[{RecordKind::Function, &function}] =
        add(record, function.name, sizeof(CompiledFunction));
    code_.push_back(code);
    for (const Symbol* field : function.fields) add({.kind = RecordKind::Field}, field->text, 0);
    if (function.role != Function::Role::Library) continue;
    for (const NativeInfo* native : natives_)
      if (program.libraryRoutineOf(*native) == &routine)
        add({.kind = RecordKind::Library, .values = {numberOf(*native)}}, {}, 0);
  }
  for (const auto& [unit, base, path, at] : program.runtime.importedFiles)
    add({.kind = RecordKind::Imported, .values = {base, at.offset, at.length, at.line}}, path, 0);
  if (inference == nullptr) return;
  for (const DeclaredClass& klass : inference->classes)
    if (klass.isFixed()) addLayout(klass);
}

std::uint32_t ImageLinkage::numberOf(const NativeInfo& native) const {
  return narrow(std::ranges::find(natives_, &native) - natives_.begin());
}

void ImageLinkage::addLayout(const DeclaredClass& klass) {
  const ImageRecord record{.kind = RecordKind::Layout, .values = {narrow(klass.fields.size())}};
  places_[{RecordKind::Layout, &klass}] = add(record, {}, sizeof(FixedLayout));
  for (const Symbol* field : klass.fields) add({.kind = RecordKind::Field}, field->text, 0);
}

std::uint32_t ImageLinkage::add(ImageRecord record, std::string_view text, std::size_t bytes) {
  record.at = narrow(std::exchange(dataBytes_, dataBytes_ + bytes));
  record.textAt = narrow(text_.size());
  record.textLength = narrow(text.size());
  text_ += text;
  return records_.emplace_back(record).at;
}

std::uint32_t ImageLinkage::addSite(const Site& site, SiteKind kind, const Symbol* name) {
  if (const auto found = sites_.find({&site, kind}); found != sites_.end()) return found->second;
  const std::uint32_t caller =
      site.inlinedAt != nullptr ? addSite(*site.inlinedAt, SiteKind::Plain, nullptr) : 0;
  const std::uint32_t function =
      places_.at({RecordKind::Function, static_cast<const Function*>(site.function)});
  const auto [offset, length, line] = site.position;
  const ImageRecord record{
      .kind = RecordKind::Site,
      .values = {static_cast<std::uint32_t>(kind), function, caller, offset, length, line}};
  return sites_[{&site, kind}] = add(record, name != nullptr ? name->text : "", sizeOf(kind));
}

llvm::Constant* ImageLinkage::data(std::uint32_t at) const {
  llvm::IRBuilder<> builder(module_.getContext());
  return llvm::ConstantExpr::getGetElementPtr(builder.getInt8Ty(), data_, builder.getInt64(at));
}

llvm::Value* ImageLinkage::address(llvm::IRBuilder<>& builder, RecordKind kind, const void* key,
                                   std::string_view text, std::uint32_t value) {
  const auto [place, isNew] = places_.try_emplace({kind, key});
  if (isNew) place->second = add({.kind = kind, .values = {value}}, text, sizeof(void*));
  llvm::LoadInst* load = builder.CreateLoad(builder.getPtrTy(), data(place->second));
  load->setMetadata(llvm::LLVMContext::MD_invariant_load,
                    llvm::MDNode::get(builder.getContext(), {}));
  return load;
}

llvm::Value* ImageLinkage::site(llvm::IRBuilder<>&, const Site& site, const Step& step) {
  const SiteKind kind = siteKindOf(step);
  return data(addSite(site, kind, isPropertySite(kind) ? step.name : nullptr));
}

llvm::Value* ImageLinkage::prototype(llvm::IRBuilder<>&, const Routine& routine) {
  return data(places_.at({RecordKind::Function, static_cast<const Function*>(routine.prototype)}));
}

llvm::Value* ImageLinkage::global(llvm::IRBuilder<>& builder, const Global& global) {
  return address(builder, RecordKind::Global, &global, global.name->text);
}

// Before a program runs, the only objects in its code are string literals.
llvm::Value* ImageLinkage::object(llvm::IRBuilder<>& builder, Object* object) {
  auto* literal = static_cast<FlatString*>(object);
  return address(builder, RecordKind::Literal, literal, {literal->bytes(), literal->length});
}

llvm::Value* ImageLinkage::native(llvm::IRBuilder<>& builder, const NativeInfo& info) {
  return address(builder, RecordKind::Native, &info, {}, numberOf(info));
}

llvm::Constant* ImageLinkage::layout(const DeclaredClass& klass) {
  return data(places_.at({RecordKind::Layout, &klass}));
}

llvm::Constant* ImageLinkage::closureWord(const Routine& method) {
  const auto [word, isNew] = closureWords_.try_emplace(&method, narrow(dataBytes_));
  if (isNew) dataBytes_ += sizeof(Value);
  return data(word->second);
}

llvm::Value* ImageLinkage::freeRuns(llvm::IRBuilder<>& builder) {
  return address(builder, RecordKind::FreeRuns);
}

llvm::Value* ImageLinkage::sharedCache(llvm::IRBuilder<>& builder) {
  return address(builder, RecordKind::SharedCache);
}

llvm::Value* ImageLinkage::stackLimit(llvm::IRBuilder<>& builder) {
  return address(builder, RecordKind::StackLimit);
}

llvm::Value* ImageLinkage::function(llvm::IRBuilder<>&, const char* name, const void*,
                                    llvm::FunctionType* type) {
  return module_.getOrInsertFunction(name, type).getCallee();
}

void ImageLinkage::finish(std::size_t largestFrame) {
  const RuntimeOptions& options = program_.runtime.options;
  records_[0].values = {options.clox,
                        options.gcStress,
                        narrow(options.maxHeapBytes),
                        narrow(options.maxHeapBytes >> 32),
                        narrow(largestFrame),
                        options.verify};
  for (const auto& [routine, function] : functions_)
    function->setLinkage(llvm::GlobalValue::InternalLinkage);

  llvm::LLVMContext& context = module_.getContext();
  llvm::IRBuilder<> builder(context);
  llvm::Type* pointer = builder.getPtrTy();
  auto* data = define(
      module_, "lox.data",
      llvm::Constant::getNullValue(llvm::ArrayType::get(builder.getInt8Ty(), dataBytes_)), false);
  data_->replaceAllUsesWith(data);
  data_->eraseFromParent();
  const llvm::ArrayRef words(reinterpret_cast<const std::uint32_t*>(records_.data()),
                             records_.size() * sizeof(ImageRecord) / sizeof(std::uint32_t));

  auto* main = llvm::Function::Create(
      llvm::FunctionType::get(builder.getInt32Ty(), {builder.getInt32Ty(), pointer}, false),
      llvm::Function::ExternalLinkage, "main", module_);
  builder.SetInsertPoint(llvm::BasicBlock::Create(context, "entry", main));
  const std::vector<llvm::Value*> arguments{
      main->getArg(0),
      main->getArg(1),
      define(module_, "lox.records", llvm::ConstantDataArray::get(context, words), true),
      builder.getInt64(records_.size()),
      define(module_, "lox.text", llvm::ConstantDataArray::getString(context, text_), true),
      define(module_, "lox.code",
             llvm::ConstantArray::get(llvm::ArrayType::get(pointer, code_.size()), code_), true),
      data};
  llvm::SmallVector<llvm::Type*> types;
  for (const llvm::Value* argument : arguments) types.push_back(argument->getType());
  builder.CreateRet(builder.CreateCall(
      module_.getOrInsertFunction("lox_main",
                                  llvm::FunctionType::get(builder.getInt32Ty(), types, false)),
      arguments));
}

} // namespace lox::jit
