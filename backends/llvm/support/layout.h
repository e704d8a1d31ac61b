// Where generated code finds the members of the runtime's types.
#pragma once

#include "backends/llvm/support/site.h"
#include "runtime/natives.h"
#include "runtime/object.h"

#include <cstddef>

namespace lox::jit::layout {

// These types inherit data, so the standard leaves offsetof to the compiler; both of ours allow it.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Winvalid-offsetof"

inline constexpr int kShape = offsetof(Object, shape);
inline constexpr int kScanned = offsetof(Object, scanned);
inline constexpr int kContents = offsetof(Object, contents);
inline constexpr int kStringLength = offsetof(HeapString, length);
inline constexpr int kStringHash = offsetof(HeapString, hash);
inline constexpr int kStringBytes = sizeof(FlatString);
inline constexpr int kSliceBytes = offsetof(Slice, bytes);
inline constexpr int kSliceRoom = offsetof(Slice, room);
inline constexpr int kCellValue = offsetof(Cell, value);
inline constexpr int kClosureFunction = offsetof(Closure, function);
inline constexpr int kCaptures = sizeof(Closure);
inline constexpr int kBoundReceiver = offsetof(BoundMethod, receiver);
inline constexpr int kBoundMethod = offsetof(BoundMethod, method);
inline constexpr int kNativeInfo = offsetof(Native, info);
inline constexpr int kClassInfo = offsetof(Class, info);
inline constexpr int kClassMethods = offsetof(Class, methods);
inline constexpr int kHiddenClass = sizeof(Instance);
inline constexpr int kInitializer = offsetof(Class, initializer);
inline constexpr int kInstanceShape = offsetof(Class, instanceShape);
inline constexpr int kInstanceBytes = offsetof(Class, instanceBytes);
inline constexpr int kListItems = offsetof(List, items);
inline constexpr int kListSize = offsetof(List, size);
inline constexpr int kListCapacity = offsetof(List, capacity);
inline constexpr int kOwnItems = sizeof(List);
inline constexpr int kMapEntries = offsetof(Map, entries);
inline constexpr int kMapIndex = offsetof(Map, index);
inline constexpr int kMapIndexMask = offsetof(Map, indexMask);
inline constexpr int kMapBuckets = sizeof(Bytes);
inline constexpr int kMapSize = offsetof(Map, size);
inline constexpr int kMapChanges = offsetof(Map, changes);
inline constexpr int kArraySize = offsetof(Array, size);
inline constexpr int kArrayItems = sizeof(Array);
inline constexpr int kOfOneNumber = offsetof(NativeInfo, ofOneNumber);
inline constexpr int kOfTwoNumbers = offsetof(NativeInfo, ofTwoNumbers);
inline constexpr int kArity = offsetof(CompiledFunction, arity);
inline constexpr int kEntry = offsetof(CompiledFunction, entry);
inline constexpr int kSiteShape = offsetof(PropertySite, shape);
inline constexpr int kSiteNext = offsetof(PropertySite, next);
inline constexpr int kSiteOffset = offsetof(PropertySite, offset);
inline constexpr int kSiteMethod = offsetof(PropertySite, method);
inline constexpr int kSiteRow = offsetof(PropertySite, cache.row);
inline constexpr int kSiteSelector = offsetof(PropertySite, cache.selector);
inline constexpr int kMethodIndex = offsetof(Method, index);
inline constexpr int kSharedKey = offsetof(SharedCache::Entry, key);
inline constexpr int kSharedFunction = offsetof(SharedCache::Entry, function);
inline constexpr int kSharedWhere = offsetof(SharedCache::Entry, property.where);
inline constexpr int kSharedOffset = offsetof(SharedCache::Entry, property.offset);
inline constexpr int kSharedNext = offsetof(SharedCache::Entry, property.slot.next);
inline constexpr int kSharedMethod = offsetof(SharedCache::Entry, property.method);

#pragma GCC diagnostic pop

} // namespace lox::jit::layout
