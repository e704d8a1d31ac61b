#include "runtime/property_names.h"

#include "runtime/natives.h"
#include "runtime/runtime.h"
#include "runtime/strings.h"

namespace lox {
namespace {

void addMethodName(std::vector<std::string_view>& names, const Function& method,
                   std::string_view qualifier) {
  const bool isStatic = method.role == Function::Role::StaticMethod;
  if (isStatic == (qualifier == Symbols::kStaticQualifier)) names.push_back(method.name);
}

} // namespace

std::vector<std::string_view> propertiesOf(const Runtime& runtime, Value receiver,
                                           std::string_view qualifier) {
  std::vector<std::string_view> names;
  if (isString(receiver) && !runtime.options.clox)
    for (const NativeInfo& method : stringMethods()) names.push_back(method.name);
  if (!receiver.isObject()) return names;

  const Object* object = receiver.asObject();
  for (const NativeInfo& method : methodsOf(object->kind())) names.push_back(method.name);
  // A class that is not yet complete holds only its own methods. A complete one has no superclass.
  const Class* klass = is<Class>(receiver) ? as<Class>(receiver) : nullptr;
  for (; klass != nullptr; klass = klass->superclass) {
    for (const Value method : closuresOf(klass))
      addMethodName(names, *as<Closure>(method)->function, qualifier);
  }
  if (const ClassInfo* info = runtime.shapes[object->shape].info)
    for (const Method& method : info->methods) addMethodName(names, *method.function, qualifier);
  for (const Shape* shape = &runtime.shapes[object->shape]; shape->lastField != nullptr;
       shape = &runtime.shapes[shape->parent])
    if (!shape->lastField->text.empty()) names.push_back(shape->lastField->text);
  return names;
}

} // namespace lox
