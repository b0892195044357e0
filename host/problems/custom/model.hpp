#pragma once

#include <map>

#include "fabevo/model.hpp"
#include "host/problems/custom/source.hpp"
#include "kernels/problems/custom/problem.hpp"

namespace fabevo::custom {

/// A user's model, ready to be solved.
struct Model {
  Problem problem;
  std::vector<GeneRange> genes;  ///< Each has a name of its own.
  bool is_exact;                 ///< Every back end gives it the same bits.
  std::map<std::string, u64> digests;
  std::vector<std::string> warnings;
};

/// Compiles a model for the CPU, sets its members, and tries it on random genomes. `source` takes
/// its encoding from `encoding`. Throws InputError for any mistake, and BackendError if there is no
/// compiler.
Model compile_model(ModelSource source, const Encoding& encoding, const MemberValues& members);

}  // namespace fabevo::custom
