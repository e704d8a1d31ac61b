#include "tools/common/flags.h"

#include "driver/unknown_flag.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace lox::tools {
namespace {

bool isFlag(std::string_view word) { return word.starts_with('-') && word != "-"; }

std::string takeWord(Words& words) {
  const char* word = words.front();
  words = words.subspan(1);
  return word;
}

// A flag whose value is written as a|b|c takes only those.
void checkChoice(const Flag& flag, const std::string& value) {
  if (flag.value.find('|') == std::string_view::npos) return;
  const bool isListed =
      value.find('|') == std::string::npos &&
      fmt::format("|{}|", flag.value).find('|' + value + '|') != std::string::npos;
  if (!isListed) {
    misuse(fmt::format("{} cannot be '{}'; choose from {}", flag.name, value, flag.value));
  }
}

} // namespace

FlagTable::FlagTable(std::string_view usage, std::vector<Flag> flags)
    : usage_(usage), flags_(std::move(flags)) {}

Words FlagTable::take(Words words) const {
  while (!words.empty() && isFlag(words.front())) {
    const std::string word = takeWord(words);
    if (word == "--") break;
    if (word == "-h" || word == "--help") {
      writeOutput(help());
      throw Failure(EX_OK, "");
    }
    const std::size_t equals = word.find('=');
    const Flag& flag = named(std::string_view(word).substr(0, equals));
    std::string value;
    if (equals != std::string::npos) {
      if (flag.value.empty()) misuse(fmt::format("{} takes no value", flag.name));
      value = word.substr(equals + 1);
    } else if (!flag.value.empty()) {
      if (words.empty()) misuse(fmt::format("{0} needs a value: {0}={1}", flag.name, flag.value));
      value = takeWord(words);
    }
    checkChoice(flag, value);
    flag.action(value);
  }
  return words;
}

const Flag& FlagTable::named(std::string_view name) const {
  std::vector<std::string_view> names{"--help"};
  for (const Flag& flag : flags_) {
    if (flag.name == name) return flag;
    names.push_back(flag.name);
  }
  driver::refuseFlag(name, names);
}

std::string FlagTable::help() const {
  std::string text = fmt::format("{}\n\n", usage_);
  const auto formOf = [](const Flag& flag) { return fmt::format("{} {}", flag.name, flag.value); };
  constexpr std::string_view kHelp = "-h,--help";
  std::size_t width = kHelp.size();
  for (const Flag& flag : flags_) width = std::max(width, formOf(flag).size());
  const auto addRow = [&](std::string_view form, std::string_view meaning) {
    text += fmt::format("  {:<{}}  {}\n", form, width, meaning);
  };
  addRow(kHelp, "Print this help message and exit");
  for (const Flag& flag : flags_) addRow(formOf(flag), flag.help);
  return text;
}

} // namespace lox::tools
