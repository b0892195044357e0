// PTX text, taken apart but not yet given any meaning.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "kernels/common/portable.hpp"

namespace fabevo::ptx {

struct Variable {
  std::string space;  ///< As in ".shared".
  std::string name;
  u32 bytes = 0;  ///< Zero for dynamic shared memory.
  u32 alignment = 1;
  std::vector<std::byte> initial;
};

/// A register, number, symbol or label; several for `{a, b}` and `a|b`; or `[name + offset]`.
struct Operand {
  std::vector<std::string> names;
  i64 offset = 0;
  bool negated = false;
};

struct Statement {
  std::string opcode;
  std::vector<std::string> modifiers;
  std::vector<Operand> operands;
  std::optional<Operand> guard;
  u32 scope = 0;
  std::string text;
};

struct Scope {
  u32 parent = kNone;
  std::map<std::string, u32> registers;  ///< `%r<9>` has the count 9, a single register zero.
  std::map<std::string, u32> labels;     ///< To the statement that follows.
};

struct KernelSource {
  std::vector<Variable> parameters;
  std::vector<Variable> variables;
  std::vector<Scope> scopes;
  std::vector<Statement> statements;
  u32 max_threads = kNone;
};

struct ModuleSource {
  int architecture = 0;
  std::vector<Variable> variables;
  std::map<std::string, KernelSource> kernels;
};

ModuleSource parse_module(std::string_view text);

/// The bits of an integer or floating-point literal.
std::optional<u64> parse_literal(const std::string& text);

/// The PTX of one architecture, or else of the lowest, in what nvcc hands to
/// __cudaRegisterFatBinary.
std::string_view ptx_in_fat_binary(const void* wrapper, std::optional<u32> architecture);

}  // namespace fabevo::ptx
