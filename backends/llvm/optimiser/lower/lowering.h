// The code for each operation, by the file that writes it.
//
// These run the current step on abstract values, and write no code for what is already known. An
// operation has a fast path, guarded by what its site has seen, and a slow path that calls the
// runtime. When speculating, most guards exit to the baseline and their slow paths are never
// written. Each function leaves the step's result in its slot, or else ends the path.
#pragma once

#include "backends/llvm/optimiser/lower/context.h"

namespace lox::jit::lower {

// entry.cpp
void function(Context& c);
void outerFunction(Context& c, llvm::Function* inner); // See signature.h.

// walk.cpp: control flow, and the choice of code for a step.
void walk(Context& c, Activation& activation, StepIndex first, StepIndex last);

// slow_paths.cpp
void slowPath(Context& c);
Ir callWithOperands(Context& c, Entry entry);
void raiseError(Context& c); // That of the current step, which is sure to have one.
void raiseThrough(Context& c, Entry entry);
void raised(Context& c); // After a call that cannot return.

// inferred.cpp: what an executable knows without a check. Without inference these know nothing.
Fact factOf(const Context& c, const Possible& possible);
Fact factOfResult(const Context& c);
Val assume(Context& c, Val value, const Possible& possible);
void assumeOperands(Context& c);
void assumeSlotsAt(Context& c, StepIndex header);
bool beginInferredStep(Context& c); // False if the step never runs, which ends the path.
void ruleOut(Context& c);           // Ends a path that is never taken.
void refute(Context& c);            // The same, but reports it if it is taken after all.

// fixed_classes.cpp: the classes whose layouts and methods have been inferred.
void declareClass(Context& c); // Any step of a declaration.
void constructFixed(Context& c, const DeclaredClass& klass, const Vals& arguments);
void unsetFixedFields(Context& c, Ir instance, Ir shape, Ir bytes); // If it is of such a class.
// Takes those classes, lists and maps, and goes on along the path of any other instances.
void accessInferred(Context& c, Val receiver);
Val closureOfMethod(Context& c, Routine& method);                           // Of a static class.
bool accessStaticSuper(Context& c, Val receiver, std::size_t superclassAt); // False if not that.

// arithmetic.cpp
void negate(Context& c);
void add(Context& c);
void subtract(Context& c);
void multiply(Context& c);
void divide(Context& c);

// remainders.cpp
void remainder(Context& c);

// comparisons.cpp. Each gives an i1.
Ir truthy(Context& c, Val value);
Ir equal(Context& c, Val left, Val right);
Ir order(Context& c, llvm::CmpInst::Predicate ofNumbers);

// objects.cpp: the words of any object.
Val create(Context& c, Fact fact, std::size_t bytes, llvm::ArrayRef<Val> words);
// Whether it is an object whose shape passes the test, which must not tell instances apart.
Ir hasShape(Context& c, Val value, Odds ofObject, llvm::function_ref<Ir(Ir shape)> test);
// The word is a Lox value or a cell. `fact` is what any such word is.
Val loadWord(Context& c, Val object, std::int64_t offset, Alias alias, Fact fact = {});
void storeWord(Context& c, Val object, std::int64_t offset, Alias alias, Val value);
void barrier(Context& c, Ir object, Val stored);

// variables.cpp
void getGlobal(Context& c);
void setGlobal(Context& c);
void preloadGlobal(Context& c, const Global& global);
void getCell(Context& c);
void setCell(Context& c);
void makeClosure(Context& c);
void capture(Context& c);

// properties.cpp
void property(Context& c);
void superMethod(Context& c);
Val bind(Context& c, Val receiver, Val method);
// The step's get or call, of a method in a class that has this ClassInfo.
void accessMethodOf(Context& c, Val klass, const ClassInfo& info, const Method& method,
                    Val receiver);
// The same, of a closure that is at hand.
void accessMethod(Context& c, Routine& routine, Val closure, Val receiver);
Ir closureIn(Context& c, Ir klass, Ir index); // See Method::index.

// unshaped.cpp: a get or a call on a string or a class. Each goes on along the path of other
// values.
void accessOnString(Context& c, Val receiver);
void accessOnClass(Context& c, Val receiver);

// property_caches.cpp
void accessAt(Context& c, Ir object, Ir offset, Fact fact); // A get or a set.
void accessThroughSite(Context& c, Val receiver);
void accessThroughSharedCache(Context& c, Val receiver); // Which is known to be an object.

// number_fields.cpp
Fact factOfField(Context& c); // Of the current step's name. It may write a guard.
void admitToField(Context& c, Val value);

// calls.cpp
void callValue(Context& c, Val callee, const Vals& arguments);
// A plain function has no receiver.
void callRoutine(Context& c, Routine& routine, Val closure, Val receiver, const Vals& arguments);
void callUnknown(Context& c, Ir closure, Ir function, Val receiver, const Vals& arguments);
// Each argument is passed in the form that it has. A null closure or receiver is not needed.
Ir writeCall(Context& c, llvm::FunctionCallee callee, Ir closure, Ir receiver,
             const Vals& arguments, Ir caller);
void callCode(Context& c, Ir code, Ir closure, Val receiver, Vals arguments);
void callTryBlock(Context& c);
Ir isClassWith(Context& c, Val value, const ClassInfo& info); // The value is an object.
Ir functionOf(Context& c, Ir closure);
void noteFunctionOf(Context& c, Ir closure, Ir function); // Which saves that its load.

// unknown_calls.cpp
bool callInferred(Context& c, Val callee, const Vals& arguments); // False if it may be too many.
void callAnything(Context& c, Val callee, const Vals& arguments);
void expectArity(Context& c, Ir function, std::size_t count);

// natives.cpp
void callNative(Context& c, const NativeInfo& named, Val receiver, const Vals& arguments);

// indexing.cpp: what lists, maps and strings share.
void getIndex(Context& c);
void setIndex(Context& c);
bool length(Context& c, Val container); // False if it is best left to the runtime.
// The kinds of container that the value is known to be, or else that the site has seen.
Feedback containersOf(Context& c, Val value);
// Writes the step for the kinds of container that its first operand may be. A list's code is told
// where any other kind must go.
struct ByContainer {
  llvm::function_ref<void(Else)> list;
  llvm::function_ref<void()> map;
  llvm::function_ref<void()> string;
};
void chooseByContainer(Context& c, const ByContainer& write);
struct Index {
  Ir whole;
  Proof inBounds;
};
Index requireIndex(Context& c, Val index, Ir size, Else otherwise);

// sequences.cpp: the parts of `for (var x in xs)`.
void stamp(Context& c);
void seek(Context& c);
void extent(Context& c);
void element(Context& c);

// lists.cpp
void makeList(Context& c);
void getItem(Context& c, Val list, Val index, Else otherwise);
void setItem(Context& c, Val list, Val index, Val item, Else otherwise);
Val listSize(Context& c, Val list, Else otherwise);
void append(Context& c, Val list, Val item);
void pop(Context& c, Val list);

// maps.cpp
void getValue(Context& c, Val map, Val key);
void setValue(Context& c, Val map, Val key, Val value);
void getValueOrElse(Context& c, Val map, Val key, Val otherwise);
void hasKey(Context& c, Val map, Val key);
Val mapSize(Context& c, Val map);

// strings.cpp
void concatenate(Context& c); // The operands are not both numbers.
Ir isShortString(Context& c, Val value);
void getByte(Context& c, Val string, Val index);
Val stringLength(Context& c, Val string);
// Takes the cases whose result is short, and goes on along the path of the others.
void shortSubstring(Context& c, Val string, Val from, Val to);
void chr(Context& c, Val number);
void ord(Context& c, Val string);

} // namespace lox::jit::lower
