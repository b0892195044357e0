// Only the program links MPI: the library never does.
#pragma once

#include <memory>
#include <optional>

#include "host/islands/communicator.hpp"

namespace fabevo::cli {

inline constexpr bool kHasMpi = FABEVO_HAS_MPI;

/// This process's rank, if mpirun or srun started it as one of several.
std::optional<u32> launched_rank();

/// Starts MPI, which ends when the result is destroyed. Null unless kHasMpi. Throws InputError if
/// the library does not let other threads run.
std::unique_ptr<Transport> start_mpi();

}  // namespace fabevo::cli
