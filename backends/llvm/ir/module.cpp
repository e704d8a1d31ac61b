#include "backends/llvm/ir/module.h"

#include "backends/llvm/ir/program.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/IR/AssemblyAnnotationWriter.h>
#include <llvm/IR/Constants.h>
#include <llvm/IR/Instructions.h>
#include <llvm/Support/FormattedStream.h>

namespace lox::jit {
namespace {

// The site, then a name or a function, then the values, then an index.
llvm::FunctionType* signatureOf(Op op, llvm::LLVMContext& context) {
  llvm::Type* value = llvm::Type::getInt64Ty(context);
  llvm::Type* integer = llvm::Type::getInt32Ty(context);
  llvm::Type* result = llvm::Type::getVoidTy(context);
  llvm::SmallVector<llvm::Type*> parameters;
  if (hasSite(op)) parameters.push_back(integer);
  const OperationInfo* info = operationOf(op);
  if (info == nullptr) return llvm::FunctionType::get(result, parameters, false);

  const Immediate immediate = info->inputs.immediate;
  if (immediate == Immediate::Name || immediate == Immediate::Function)
    parameters.push_back(llvm::PointerType::getUnqual(context));
  parameters.append(info->inputs.values, value);
  if (immediate == Immediate::Index) parameters.push_back(integer);
  if (!info->result.isEmpty()) result = op == Op::Truthy ? llvm::Type::getInt1Ty(context) : value;
  return llvm::FunctionType::get(result, parameters, info->inputs.more);
}

// Its name, and the type of its one parameter if it has one.
std::pair<std::string_view, llvm::Type*> describe(Literal literal, llvm::LLVMContext& context) {
  switch (literal) {
  case Literal::Nil: return {"nil", nullptr};
  case Literal::Boolean: return {"boolean", llvm::Type::getInt1Ty(context)};
  case Literal::Number: return {"number", llvm::Type::getDoubleTy(context)};
  case Literal::String: return {"string", llvm::PointerType::getUnqual(context)};
  case Literal::Self: return {"self", nullptr};
  }
  return {};
}

template <class Meaning>
std::optional<Meaning> meaningOfCall(const llvm::DenseMap<const llvm::Function*, Meaning>& meanings,
                                     const llvm::Value* value) {
  const auto* call = llvm::dyn_cast<llvm::CallInst>(value);
  const auto found = call != nullptr ? meanings.find(call->getCalledFunction()) : meanings.end();
  return found != meanings.end() ? std::optional(found->second) : std::nullopt;
}

class LineComments : public llvm::AssemblyAnnotationWriter {
public:
  explicit LineComments(const IrModule& ir) : ir_(ir) {}

  void printInfoComment(const llvm::Value& value, llvm::formatted_raw_ostream& out) override {
    if (const auto site = ir_.sites.find(&value); site != ir_.sites.end())
      out << " ; line " << site->second.position.line;
  }

private:
  const IrModule& ir_;
};

} // namespace

IrModule::IrModule(std::string_view path, bool keepNames) : module(path, context) {
  context.setDiscardValueNames(!keepNames);
}

llvm::Function* IrModule::declare(std::string_view name, llvm::FunctionType* type) {
  return llvm::Function::Create(type, llvm::Function::ExternalLinkage, llvm::Twine("lox.") + name,
                                module);
}

llvm::Function* IrModule::declare(Op op) {
  llvm::Function*& declaration = opDeclarations_[op];
  if (declaration != nullptr) return declaration;
  declaration = declare(nameOf(op), signatureOf(op, context));
  ops_[declaration] = op;
  return declaration;
}

llvm::Function* IrModule::declare(Literal literal) {
  llvm::Function*& declaration = literalDeclarations_[literal];
  if (declaration != nullptr) return declaration;
  const auto [name, parameter] = describe(literal, context);
  llvm::SmallVector<llvm::Type*, 1> parameters(parameter != nullptr ? 1 : 0, parameter);
  declaration =
      declare(name, llvm::FunctionType::get(llvm::Type::getInt64Ty(context), parameters, false));
  literals_[declaration] = literal;
  return declaration;
}

std::optional<Op> IrModule::opOf(const llvm::Value* value) const {
  return meaningOfCall(ops_, value);
}

std::optional<Literal> IrModule::literalOf(const llvm::Value* value) const {
  return meaningOfCall(literals_, value);
}

llvm::GlobalVariable* IrModule::text(Symbol& symbol) {
  llvm::GlobalVariable*& constant = texts_[&symbol];
  if (constant != nullptr) return constant;

  constexpr std::size_t kLongestLabel = 32;
  const bool isSpelled = !context.shouldDiscardValueNames();
  const std::string_view bytes = isSpelled ? symbol.text : "";
  std::string label = isSpelled ? "text." : "";
  for (const char byte : bytes.substr(0, kLongestLabel)) label += llvm::isAlnum(byte) ? byte : '_';
  auto* initializer = llvm::ConstantDataArray::getString(context, bytes, /*AddNull=*/false);
  constant = new llvm::GlobalVariable(module, initializer->getType(), /*isConstant=*/true,
                                      llvm::GlobalValue::PrivateLinkage, initializer, label);
  symbols_[constant] = &symbol;
  return constant;
}

llvm::Function* IrModule::functionOf(Routine& routine) {
  llvm::Function*& function = functions_[&routine];
  if (function != nullptr) return function;
  llvm::Type* word = llvm::Type::getInt64Ty(context);
  const llvm::SmallVector<llvm::Type*> words(routine.prototype->arity + Body::kFirstArgument, word);
  // A class may be called `lox` or `llvm`, and those prefixes are taken.
  std::string name = context.shouldDiscardValueNames() ? "" : routine.label;
  std::ranges::replace(name, '.', '$');
  function = llvm::Function::Create(llvm::FunctionType::get(word, words, false),
                                    llvm::Function::ExternalLinkage, name, module);
  return function;
}

llvm::SmallVector<llvm::Value*> IrModule::operandsFor(const SiteDetails& site) {
  const bool isShown = !context.shouldDiscardValueNames();
  llvm::SmallVector<llvm::Value*> operands{
      llvm::ConstantInt::get(llvm::Type::getInt32Ty(context), isShown ? sites.size() : 0)};
  if (site.name == nullptr && site.routine == nullptr) return operands;
  if (!isShown)
    operands.push_back(llvm::ConstantPointerNull::get(llvm::PointerType::getUnqual(context)));
  else if (site.name != nullptr)
    operands.push_back(text(*site.name));
  else
    operands.push_back(functionOf(*site.routine));
  return operands;
}

std::string IrModule::print() const {
  std::string text;
  llvm::raw_string_ostream out(text);
  LineComments comments(*this);
  module.print(out, &comments);
  return text;
}

} // namespace lox::jit
