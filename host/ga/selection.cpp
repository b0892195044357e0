#include "host/ga/selection.hpp"

#include <algorithm>
#include <numeric>

namespace fabevo {

void RouletteWheel::set(std::initializer_list<const Population*> populations,
                        const Operators& operators) {
  edges_.clear();
  double floor = 0;
  for (const Population* population : populations) {
    for (u32 i = 0; i < population->size(); ++i) {
      const Score& score = population->score(i);
      floor = std::min(
          floor, edges_.emplace_back(score == Score::unscored() ? 0 : operators.fitness(score)));
    }
  }
  double sum = 0;
  for (double& edge : edges_) {
    sum += edge - floor;
    edge = sum;
  }
}

u32 RouletteWheel::spin(Random& random) const {
  const auto slots = static_cast<u32>(edges_.size());
  if (edges_.back() <= 0) return random.below(slots);
  const auto slot = std::ranges::upper_bound(edges_, random.unit() * edges_.back());
  return std::min(static_cast<u32>(slot - edges_.begin()), slots - 1);
}

u32 tournament(const Population& population, Random& random) {
  const u32 first = random.below(population.size());
  const u32 second = random.below(population.size());
  return population.score(second) < population.score(first) ? second : first;
}

u32 best_of(const Population& population) {
  u32 best = 0;
  for (u32 i = 1; i < population.size(); ++i) {
    if (population.score(i) < population.score(best)) best = i;
  }
  return best;
}

/// Parents and offspring under one numbering.
class SurvivorSelection::Both {
 public:
  Both(const Population& parents, const Population& offspring)
      : parents_(parents), offspring_(offspring) {}

  [[nodiscard]] u32 half() const { return parents_.size(); }

  [[nodiscard]] const Score& score(u32 i) const {
    return i < half() ? parents_.score(i) : offspring_.score(i - half());
  }

  [[nodiscard]] std::span<const Word> genome(u32 i) const {
    return i < half() ? parents_.genome(i) : offspring_.genome(i - half());
  }

  /// An offspring beats a parent that is as good, which lets a population drift over a plateau.
  [[nodiscard]] auto better() const {
    return [this](u32 a, u32 b) {
      if (score(a) != score(b)) return score(a) < score(b);
      return (a < half()) != (b < half()) ? a > b : a < b;
    };
  }

 private:
  const Population& parents_;
  const Population& offspring_;
};

std::span<const u32> SurvivorSelection::pick(const Population& parents, const Population& offspring,
                                             const GaParams& params, const Operators& operators,
                                             Random& random) {
  const Both both(parents, offspring);
  order_.resize(std::size_t{parents.size()} + offspring.size());
  std::iota(order_.begin(), order_.end(), 0);
  picked_.clear();
  picked_.reserve(params.parents());
  if (params.replacement == Replacement::kGenerational) {
    pick_offspring(both, std::min(params.elites, both.half() - 1));
  } else if (params.keeps_better_half() && parents.size() == offspring.size()) {
    pick_better_half(both);
  } else if (params.replacement == Replacement::kMuPlusLambda) {
    pick_best(both, std::min(params.parents(), offspring.size()), params.min_distance, operators);
  } else {
    wheel_.set({&parents, &offspring}, operators);
    while (picked_.size() < both.half()) picked_.push_back(wheel_.spin(random));
  }
  return picked_;
}

void SurvivorSelection::pick_offspring(const Both& both, u32 elites) {
  const auto middle = order_.begin() + both.half();
  const auto worse = [better = both.better()](u32 a, u32 b) { return better(b, a); };
  picked_.assign(middle, order_.end());
  std::partial_sort(order_.begin(), order_.begin() + elites, middle, both.better());
  std::partial_sort(middle, middle + elites, order_.end(), worse);
  for (u32 i = 0; i < elites; ++i) picked_[middle[i] - both.half()] = order_[i];
}

void SurvivorSelection::pick_better_half(const Both& both) {
  const auto middle = order_.begin() + both.half();
  std::nth_element(order_.begin(), middle, order_.end(), both.better());
  // The survivors are read off in index order, so the result does not depend on how nth_element
  // arranged the halves.
  lost_.assign(order_.size(), 0);
  for (const u32 loser : std::span(middle, order_.end())) lost_[loser] = 1;
  for (u32 parent = 0, heir = both.half(); parent < both.half(); ++parent) {
    while (lost_[parent] != 0 && lost_[heir] != 0) ++heir;
    picked_.push_back(lost_[parent] != 0 ? heir++ : parent);
  }
}

/// A merge sort: the threads sort a run each, and then merge pairs of runs.
void SurvivorSelection::sort_order(const Both& both) {
  constexpr u32 kShortestRun = 512;
  const std::size_t size = order_.size();
  const auto at = [size](std::vector<u32>& list, std::size_t place) {
    return list.begin() + static_cast<std::ptrdiff_t>(std::min(place, size));
  };
  const auto runs_of = [size](std::size_t run) { return static_cast<u32>(divide_up(size, run)); };
  std::size_t run = std::max<std::size_t>(divide_up<std::size_t>(size, pool_.size()), kShortestRun);
  pool_.for_each(runs_of(run), 1, [&](u32 i) {
    std::sort(at(order_, i * run), at(order_, (i + 1) * run), both.better());
  });
  for (; run < size; run *= 2) {
    merged_.resize(size);
    pool_.for_each(runs_of(2 * run), 1, [&](u32 i) {
      const std::size_t first = 2 * run * i;
      std::merge(at(order_, first), at(order_, first + run), at(order_, first + run),
                 at(order_, first + (2 * run)), at(merged_, first), both.better());
    });
    order_.swap(merged_);
  }
}

void SurvivorSelection::pick_best(const Both& both, u32 count, u32 min_distance,
                                  const Operators& operators) {
  // Similar genomes have similar scores, so a candidate is compared only with the last few picks.
  // That keeps the work linear in the population.
  constexpr std::size_t kNeighbours = 24;
  // The threads compare a block of candidates with the picks before it. Only those that pass are
  // then compared, in turn, with the picks from their own block.
  constexpr std::size_t kBlock = 128;
  constexpr u32 kCandidatesPerTask = 8;
  const auto is_crowded = [&](u32 candidate, std::span<const u32> picks) {
    return std::ranges::any_of(picks.last(std::min(picks.size(), kNeighbours)), [&](u32 other) {
      return operators.distance(both.genome(candidate), both.genome(other)) < min_distance;
    });
  };
  sort_order(both);
  crowded_.clear();
  crowded_.reserve(order_.size());
  for (std::size_t first = 0; first < order_.size() && picked_.size() < count; first += kBlock) {
    const auto block = std::span(order_).subspan(first, std::min(kBlock, order_.size() - first));
    const std::size_t earlier = picked_.size();
    lost_.assign(kBlock, 0);
    pool_.for_each(earlier == 0 ? 0 : static_cast<u32>(block.size()), kCandidatesPerTask,
                   [&](u32 i) { lost_[i] = is_crowded(block[i], picked_) ? 1 : 0; });
    for (std::size_t i = 0; i < block.size() && picked_.size() < count; ++i) {
      const bool crowded =
          lost_[i] != 0 || is_crowded(block[i], std::span(picked_).subspan(earlier));
      (crowded ? crowded_ : picked_).push_back(block[i]);
    }
  }
  for (std::size_t i = 0; picked_.size() < count; ++i) picked_.push_back(crowded_[i]);
}

}  // namespace fabevo
