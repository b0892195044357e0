#include "kernels/problems/capacity/problem.hpp"

#include <algorithm>
#include <cmath>

namespace fabevo::capacity {

Problem::Problem(const Network& network, Coding coding, const Weeks& weeks,
                 std::optional<Plan> base)
    : network_(network),
      base_(std::move(base).value_or(
          Plan{std::vector<double>(network.size()), std::vector<double>(network.ways.size())})),
      base_output_(base_.output(network)) {
  scalars_.products = network.size();
  scalars_.machines = network.machines();
  scalars_.choices = network.choices();
  scalars_.wants_fitness = coding == Coding::kPublished;
  const u32 fine_bits = weeks.count > 0 ? 14 : 24;  // Sampling is far coarser than either.
  scalars_.top_level = (Word{1} << (coding == Coding::kPublished ? 8 : fine_bits)) - 1;

  const std::vector<double> reach = network.reach();
  for (u32 p = 0; const Network::Product& product : network.products) {
    const double least = product.min - base_.quantity[p];
    const double most =
        (coding == Coding::kPublished ? product.max : greater(reach[p], product.min)) -
        base_.quantity[p];
    // A hair too long, so that the top level gives exactly the most.
    genes_.push_back(
        {least, (most - least) / scalars_.top_level * (1 + 1e-12), most, product.value});
    ++p;
  }
  const std::vector<double> reserved = base_.load(network);
  for (u32 m = 0; const double hours : network.hours)
    machines_.push_back({hours, hours > 0 ? 1 / hours : 0, reserved[m++], 0});
  list_users();
  if (scalars_.wants_fitness) list_visits();
  sample(weeks);
}

void Problem::list_users() {
  std::vector<std::vector<User>> lists(network_.machines());
  for (u32 product = 0; product < network_.size(); ++product) {
    for (const Use& use : network_.needs_of(product))
      lists[use.machine].push_back({use.hours, product});
  }
  for (const std::vector<User>& list : lists) {
    users_.insert(users_.end(), list.begin(), list.end());
    first_user_.push_back(static_cast<u32>(users_.size()));
  }
}

void Problem::list_visits() {
  std::vector<std::vector<u32>> lists(network_.size());
  for (u32 choice = 0; choice < network_.choices(); ++choice) {
    for (const u32 way : network_.ways_of(choice))
      lists[network_.product_of[choice]].push_back(network_.ways[way].machine);
  }
  for (u32 product = 0; std::vector<u32>& list : lists) {
    for (const Use& use : network_.needs_of(product++)) list.push_back(use.machine);
    std::ranges::sort(list);
    std::ranges::unique_copy(list, std::back_inserter(visits_));
    first_visit_.push_back(static_cast<u32>(visits_.size()));
  }
}

void Problem::sample(const Weeks& weeks) {
  constexpr double kEndless = 1e200;
  constexpr double kRounding = 1e-9;
  scalars_.weeks = weeks.count;
  scalars_.allowed_misses = static_cast<u32>(((1 - weeks.confidence) * weeks.count) + kRounding);
  for (u32 m = 0; m < scalars_.machines; ++m) {
    Random random(weeks.seed, Purpose::kSetUp, weeks.batch, m);
    for (u32 week = 0; week < round_up(weeks.count, kWeekPadding); ++week) {
      sampled_.push_back(week < weeks.count ? machines_[m].hours *
                                                  random.between(1 - weeks.spread, 1 + weeks.spread)
                                            : kEndless);
    }
    machines_[m].safe_spare = machines_[m].hours * (weeks.spread + kRounding);
  }
  for (const Use& way : network_.ways) machines_[way.machine].safe_spare = kEndless;
}

std::vector<double> Problem::above_base(std::span<const double> quantity) const {
  std::vector<double> added;
  for (u32 p = 0; p < scalars_.products; ++p)
    added.push_back(greater(quantity[p] - base_.quantity[p], 0.0));
  return added;
}

Genome Problem::encode(std::span<const double> quantity) const {
  Genome genome;
  for (u32 p = 0; const double units : above_base(quantity)) {
    const Gene& gene = genes_[p++];
    const double level =
        gene.step > 0 ? std::clamp<double>((units - gene.least) / gene.step, 0, scalars_.top_level)
                      : 0;
    genome.push_back(units >= gene.most ? scalars_.top_level : static_cast<Word>(level));
  }
  return genome;
}

Plan Problem::decode(const Genome& genome) const {
  std::vector<double> quantity;
  for (u32 p = 0; p < scalars_.products; ++p) {
    quantity.push_back(
        lesser(base_.quantity[p] + genes_[p].quantity(genome[p]), network_.products[p].max));
  }
  return place(quantity);
}

Plan Problem::place(std::span<const double> quantity) const {
  Data nominal = flatten();
  nominal.weeks = 0;
  Plan plan{{quantity.begin(), quantity.end()}, audit(nominal, above_base(quantity)).flow};
  std::ranges::transform(plan.flow, base_.flow, plan.flow.begin(), std::plus());
  return plan;
}

double Problem::fit_share(std::span<const double> quantity) const {
  return 1 - (static_cast<double>(audit(flatten(), above_base(quantity)).misses) /
              greater(scalars_.weeks, 1U));
}

}  // namespace fabevo::capacity
