// perf reads /tmp/perf-PID.map. gdb follows a list of object files in memory, and stops at a
// function that is called whenever the list changes; LLVM defines both.
#include "backends/llvm/tiers/code_names.h"

#include "runtime/host/refusal.h"
#include "runtime/pages.h"

#include <llvm/ExecutionEngine/Orc/TargetProcess/JITLoaderGDB.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <tuple>

#include <elf.h>
#include <unistd.h>

extern "C" jit_descriptor __jit_debug_descriptor;
extern "C" void __jit_debug_register_code();

namespace lox::jit {
namespace {

// An ELF file that holds one symbol and no code. The names follow it.
struct SymbolFile {
  enum Section : std::uint16_t { Null, Text, Symbols, Names, Count };

  Elf64_Ehdr header;
  std::array<Elf64_Shdr, Count> sections;
  std::array<Elf64_Sym, 2> symbols;
};

std::string symbolFile(const std::string& name, std::span<const std::byte> code) {
  using namespace std::string_literals;
  const std::string sectionNames = "\0.text\0.symtab\0.strtab\0"s;
  const auto nameOf = [&](const char* section) {
    return static_cast<Elf64_Word>(sectionNames.find(section));
  };
  const std::string names = sectionNames + name + '\0';

  SymbolFile file{};
  file.header = {
      .e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS64, ELFDATA2LSB, EV_CURRENT},
      .e_type = ET_REL,
      .e_machine = EM_X86_64,
      .e_version = EV_CURRENT,
      .e_entry = 0,
      .e_phoff = 0,
      .e_shoff = offsetof(SymbolFile, sections),
      .e_flags = 0,
      .e_ehsize = sizeof(Elf64_Ehdr),
      .e_phentsize = 0,
      .e_phnum = 0,
      .e_shentsize = sizeof(Elf64_Shdr),
      .e_shnum = SymbolFile::Count,
      .e_shstrndx = SymbolFile::Names};
  // Name, type, flags, address, offset, size, link, info, alignment, size of an entry.
  file.sections[SymbolFile::Text] = {nameOf(".text"),
                                     SHT_NOBITS,
                                     SHF_ALLOC | SHF_EXECINSTR,
                                     addressOf(code.data()),
                                     0,
                                     code.size(),
                                     0,
                                     0,
                                     1,
                                     0};
  file.sections[SymbolFile::Symbols] = {
      nameOf(".symtab"),   SHT_SYMTAB,        0, 0, offsetof(SymbolFile, symbols),
      sizeof file.symbols, SymbolFile::Names, 1, 1, sizeof(Elf64_Sym)};
  file.sections[SymbolFile::Names] = {nameOf(".strtab"), SHT_STRTAB, 0, 0, sizeof file,
                                      names.size(),      0,          0, 1, 0};
  file.symbols[1] = {static_cast<Elf64_Word>(sectionNames.size()),
                     ELF64_ST_INFO(STB_GLOBAL, STT_FUNC),
                     0,
                     SymbolFile::Text,
                     0,
                     code.size()};
  return std::string(reinterpret_cast<const char*>(&file), sizeof file) + names;
}

void tellDebugger(jit_code_entry& entry, jit_actions_t action) {
  __jit_debug_descriptor.relevant_entry = &entry;
  __jit_debug_descriptor.action_flag = action;
  __jit_debug_register_code();
}

} // namespace

struct CodeNames::Entry {
  std::string file;
  jit_code_entry link;
};

CodeNames::CodeNames(bool forPerf) {
  if (!forPerf) return;
  const std::string path = "/tmp/perf-" + std::to_string(getpid()) + ".map";
  perfMap_ = std::fopen(path.c_str(), "we");
  if (const int error = errno; perfMap_ == nullptr)
    throw Refusal("the file " + path + ", which --jit-perf needs", error);
}

CodeNames::~CodeNames() {
  if (perfMap_ != nullptr) std::fclose(perfMap_);
}

void CodeNames::Forget::operator()(Entry* entry) const {
  jit_code_entry& link = entry->link;
  (link.prev_entry != nullptr ? link.prev_entry->next_entry : __jit_debug_descriptor.first_entry) =
      link.next_entry;
  if (link.next_entry != nullptr) link.next_entry->prev_entry = link.prev_entry;
  tellDebugger(link, JIT_UNREGISTER_FN);
  delete entry;
}

CodeNames::Name CodeNames::add(const std::string& name, std::span<const std::byte> code) {
  if (perfMap_ != nullptr) {
    std::fprintf(perfMap_, "%zx %zx %s\n", addressOf(code.data()), code.size(), name.c_str());
    std::ignore = std::fflush(perfMap_); // A name that is lost is no reason to stop the program.
  }
  Name added(new Entry{symbolFile(name, code), {}});
  auto& [file, link] = *added;
  link = {__jit_debug_descriptor.first_entry, nullptr, file.data(), file.size()};
  if (link.next_entry != nullptr) link.next_entry->prev_entry = &link;
  __jit_debug_descriptor.first_entry = &link;
  tellDebugger(link, JIT_REGISTER_FN);
  return added;
}

} // namespace lox::jit
