#include "backends/llvm/ir/module.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/IR/AssemblyAnnotationWriter.h>
#include <llvm/IR/Constants.h>
#include <llvm/IR/Instructions.h>
#include <llvm/Support/FormattedStream.h>

namespace lox::jit {
namespace {

llvm::Type* typeOf(llvm::LLVMContext& context, char letter) {
  switch (letter) {
  case 'v': return llvm::Type::getInt64Ty(context);
  case 'b': return llvm::Type::getInt1Ty(context);
  case 'd': return llvm::Type::getDoubleTy(context);
  case 's':
  case 'i': return llvm::Type::getInt32Ty(context);
  case 'n':
  case 'f': return llvm::PointerType::getUnqual(context);
  default: return llvm::Type::getVoidTy(context);
  }
}

class LineComments : public llvm::AssemblyAnnotationWriter {
public:
  explicit LineComments(const IrModule& ir) : ir_(ir) {}

  void printInfoComment(const llvm::Value& value, llvm::formatted_raw_ostream& out) override {
    const auto* call = llvm::dyn_cast<llvm::CallInst>(&value);
    if (call == nullptr || !hasSite(ir_.opOf(call->getCalledFunction()))) return;
    const auto site = llvm::cast<llvm::ConstantInt>(call->getArgOperand(0))->getZExtValue();
    out << " ; line " << ir_.positions[site].line;
  }

private:
  const IrModule& ir_;
};

} // namespace

IrModule::IrModule(std::string_view path, bool keepNames) : module(path, context) {
  context.setDiscardValueNames(!keepNames);
}

llvm::Function* IrModule::declare(Op op) {
  llvm::Function*& declaration = declarations_[static_cast<std::size_t>(op)];
  if (declaration != nullptr) return declaration;
  const auto [name, signature] = kOperations[static_cast<std::size_t>(op)];
  std::vector<llvm::Type*> parameters;
  for (const char letter : signature.substr(signature.find(':') + 1))
    if (letter != '*') parameters.push_back(typeOf(context, letter));
  auto* type =
      llvm::FunctionType::get(typeOf(context, signature[0]), parameters, signature.ends_with('*'));
  declaration = llvm::Function::Create(type, llvm::Function::ExternalLinkage, name, module);
  ops_[declaration] = op;
  return declaration;
}

llvm::GlobalVariable* IrModule::text(std::string_view bytes) {
  auto& entry = *texts_.try_emplace(bytes).first;
  if (entry.second != nullptr) return entry.second;

  constexpr std::size_t kLongestLabel = 32;
  std::string label = "text.";
  for (const char byte : bytes.substr(0, kLongestLabel)) label += llvm::isAlnum(byte) ? byte : '_';
  auto* initializer = llvm::ConstantDataArray::getString(context, bytes, /*AddNull=*/false);
  entry.second = new llvm::GlobalVariable(module, initializer->getType(), /*isConstant=*/true,
                                          llvm::GlobalValue::PrivateLinkage, initializer, label);
  textOf_[entry.second] = entry.getKey();
  return entry.second;
}

std::string IrModule::print() const {
  std::string text;
  llvm::raw_string_ostream out(text);
  LineComments comments(*this);
  module.print(out, &comments);
  return text;
}

} // namespace lox::jit
