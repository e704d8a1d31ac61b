// The methods of lists that call a function. They are written in Lox, so the JIT can inline the
// function, and whatever it throws passes through no C++.
//
// The function may do anything to the list. `map` and `filter` visit no more items than the list
// began with, and stop at its end if it has shrunk.
#pragma once

#include <string_view>

namespace lox::library {

inline constexpr std::string_view kMapBody = R"lox(
map(change) {
  var changed = [];
  var count = len(this);
  for (var i = 0; i < count and i < len(this); i += 1) changed.append(change(this[i]));
  return changed;
})lox";

inline constexpr std::string_view kFilterBody = R"lox(
filter(keeps) {
  var kept = [];
  var count = len(this);
  for (var i = 0; i < count and i < len(this); i += 1) {
    var item = this[i];
    if (keeps(item)) kept.append(item);
  }
  return kept;
})lox";

// A merge sort of short runs, each sorted by insertion. It works on a copy, so the list is as it
// was if `less` throws, and an inconsistent `less` can neither lose an item nor repeat one.
inline constexpr std::string_view kSortBody = R"lox(
sort(less) {
  var count = len(this);
  var from = this.slice(0, count);
  var run = 6;
  for (var start = 0; start < count; start += run) {
    var end = min(start + run, count);
    for (var i = start + 1; i < end; i += 1) {
      var item = from[i];
      var gap = i;
      for (; gap > start and less(item, from[gap - 1]); gap -= 1) from[gap] = from[gap - 1];
      from[gap] = item;
    }
  }

  var to = run < count ? from.slice(0, count) : from;
  for (; run < count; run += run) {
    for (var start = 0; start < count; start += run + run) {
      var middle = min(start + run, count);
      var end = min(middle + run, count);
      var left = start;
      var right = middle;
      var next = start;
      if (middle < end and less(from[middle], from[middle - 1])) {
        for (; left < middle and right < end; next += 1) {
          var first = from[left];
          var second = from[right];
          if (less(second, first)) {
            to[next] = second;
            right += 1;
          } else {
            to[next] = first;
            left += 1;
          }
        }
      }
      for (; left < middle; left += 1, next += 1) to[next] = from[left];
      for (; right < end; right += 1, next += 1) to[next] = from[right];
    }
    var merged = to;
    to = from;
    from = merged;
  }

  for (var i = 0; i < count; i += 1) {
    if (i < len(this)) this[i] = from[i]; else this.append(from[i]);
  }
})lox";

} // namespace lox::library
