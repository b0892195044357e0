#pragma once

#include <array>
#include <optional>

#include "host/ga/local_search.hpp"
#include "host/problems/lattice/prepared_model.hpp"
#include "host/problems/lattice/tuning.hpp"
#include "host/solve/optimizer.hpp"

namespace fabevo::lattice {

/// The values of --method.
enum class Method : std::uint8_t {
  kAuto,    ///< An exact method if the problem is small, and otherwise the memetic search.
  kGa,      ///< The memetic search and the bound.
  kExact,   ///< A proof, however long it takes.
  kGreedy,  ///< Lazy greedy by benefit per unit of space.
  kFgs,     ///< The paper's forward greedy search.
  kFgsGa,   ///< The paper's GA, from plans of forward greedy search.
  kBgsGa,   ///< The paper's GA with backward greedy repair.
};

/// The name of each Method, in its order.
inline constexpr std::array kMethodNames{"auto", "ga",     "exact", "greedy",
                                         "fgs",  "fgs-ga", "bgs-ga"};

/// A plan, with what the report says of it.
struct Solution : BoundedPlan<Genome> {
  ReferenceResult reference{};  ///< The plan as the reference back end scores it.
  GreedyRun greedy{};
};

/// Returns a feasible plan, no worse than `start` if that is feasible. Throws InfeasibleError if
/// there is none, and InputError if `exact` is asked for a lattice that is too large for it.
Solution solve(const Model& model, Method method, const Tuning& tuning, SolveContext& context,
               const std::optional<Genome>& start = {});

/// Works out the bound, which tells the local search what to try. Throws InfeasibleError if there
/// is no feasible plan, and BackendError if the back end fails.
LocalSearch prepare_local_search(const Model& model, const Tuning& tuning, SolveContext& context);

/// Scores a plan as it is, feasible or not.
Solution evaluate_plan(const Model& model, Genome plan);

}  // namespace fabevo::lattice
