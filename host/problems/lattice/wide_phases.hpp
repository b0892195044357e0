// The phases of a large lattice that work on the arcs of the relaxation's core.
#pragma once

#include "host/problems/lattice/prepared_model.hpp"
#include "host/solve/genetic_optimizer.hpp"

namespace fabevo::lattice {

/// Whether these phases gain more from time than the memetic search would. They move space about by
/// a price, which suits a budget that holds many of even the largest views, and a lattice that is
/// too large for many generations.
bool wide_phases_lead(const Problem& problem);

/// What shared annealing needs of the relaxation's solver.
struct Roundings {
  CoreSources core;
  std::vector<Genome> plans;
};

/// Rounds the relaxation by reinforcement. If the wide phases lead and there is a time limit, it
/// does so again and again, each time more slowly. Returns nothing if shared annealing cannot take
/// the core.
std::optional<Roundings> round_relaxation(const Problem& problem, RelaxationSolver& solver,
                                          const Tuning& tuning, const SolveContext& context,
                                          const StopToken& stop);

/// Anneals each rounding and, if the wide phases lead, the best plan for nearly all the time that
/// is left. That plan then joins the first individuals of `memetic`. This has a record in the
/// checkpoint, so every rank must call it, with roundings or without.
void anneal(GeneticOptimizer& optimizer, const Search& memetic, const PreparedModel& model,
            const Relaxation& relaxation, std::optional<Roundings> roundings, const Tuning& tuning);

}  // namespace fabevo::lattice
