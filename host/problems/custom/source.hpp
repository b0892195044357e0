// The translation units that a user's model becomes, and what a compiler's refusal means.
#pragma once

#include <string>

#include "host/jit/cpu_compiler.hpp"
#include "kernels/problems/custom/data.hpp"

namespace fabevo::custom {

/// A model as the user wrote it.
struct ModelSource {
  std::string file;  ///< What messages call it.
  std::string text;
  std::string name;  ///< Of the struct.
  EncodingKind encoding;
  bool is_exact;  ///< It may not call functions that back ends round differently.
};

/// Throws InputError if the source lacks the struct, or includes a file whose changes the cache
/// would miss.
void require_self_contained(const ModelSource& source);

jit::CpuSource fast_source(const ModelSource& source);
jit::CpuSource checked_source(const ModelSource& source);
std::string gpu_source(const ModelSource& source);

/// The first error in a compiler's output, in the user's terms, or nothing if the output blames no
/// source.
std::optional<std::string> first_error(const ModelSource& source, const std::string& output);

}  // namespace fabevo::custom
