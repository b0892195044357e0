#include "kernels/problems/capacity/problem.hpp"
#include "kernels/problems/capacity/local_search.hpp"

#include <algorithm>
#include <cmath>

namespace fabevo::capacity {

Problem::Problem(const Network& network, Coding coding, const TeepSampling& sampling,
                 const RoutingRule& rule)
    : network_(network),
      order_(network, rule.guide),
      base_(rule.base.value_or(Plan{std::vector<double>(network.size()),
                                    std::vector<double>(network.alternatives.size())})),
      base_output_(base_.output(network)) {
  scalars_.products = network.size();
  scalars_.machines = network.machines();
  scalars_.choices = network.choices();
  scalars_.wants_fitness = coding == Coding::kPublished;
  scalars_.holds_others = network.holds_others();
  // Sampling error is far above the step of either coding.
  const u32 fine_bits = sampling.count > 0 ? 14 : 24;
  scalars_.top_level = (Word{1} << (coding == Coding::kPublished ? 8 : fine_bits)) - 1;

  const std::vector<double> reach = network.reach();
  for (u32 p = 0; const Network::Product& product : network.products) {
    const double least = product.min - base_.quantity[p];
    const double most =
        (coding == Coding::kPublished ? product.max : std::max(reach[p], product.min)) -
        base_.quantity[p];
    // The step is slightly too long, so that the top level gives exactly the most.
    genes_.push_back(
        {least, (most - least) / scalars_.top_level * (1 + 1e-12), most, product.value});
    ++p;
  }
  const std::vector<double> reserved = base_.load(network);
  for (u32 m = 0; const double hours : network.hours)
    machines_.push_back({hours, hours > 0 ? 1 / hours : 0, reserved[m++], 0});
  list_users();
  if (scalars_.wants_fitness) list_visits();
  sample(sampling);
}

void Problem::list_users() {
  std::vector<std::vector<ProductHours>> lists(network_.machines());
  for (u32 product = 0; product < network_.size(); ++product) {
    for (const MachineHours& entry : network_.needs_of(product))
      lists[entry.machine].push_back({entry.hours, product});
  }
  for (const std::vector<ProductHours>& list : lists) {
    users_.insert(users_.end(), list.begin(), list.end());
    first_user_.push_back(static_cast<u32>(users_.size()));
  }
}

void Problem::list_visits() {
  std::vector<std::vector<u32>> lists(network_.size());
  for (u32 choice = 0; choice < network_.choices(); ++choice) {
    for (const u32 alt : network_.alternatives_of(choice)) {
      network_.for_each_type(network_.alternatives[alt],
                             [&](u32 type) { lists[network_.product_of[choice]].push_back(type); });
    }
  }
  for (u32 product = 0; std::vector<u32>& list : lists) {
    for (const MachineHours& entry : network_.needs_of(product++)) list.push_back(entry.machine);
    std::ranges::sort(list);
    std::ranges::unique_copy(list, std::back_inserter(visits_));
    first_visit_.push_back(static_cast<u32>(visits_.size()));
  }
}

void Problem::sample(const TeepSampling& sampling) {
  constexpr double kEndless = 1e200;
  constexpr double kRounding = 1e-9;
  scalars_.weeks = sampling.count;
  scalars_.allowed_misses =
      static_cast<u32>(((1 - sampling.confidence) * sampling.count) + kRounding);
  for (u32 m = 0; m < scalars_.machines; ++m) {
    Random random(sampling.seed, RngStream::kSetUp, sampling.batch, m);
    for (u32 week = 0; week < round_up(sampling.count, kWeekPadding); ++week) {
      sampled_.push_back(week < sampling.count
                             ? machines_[m].hours *
                                   random.between(1 - sampling.spread, 1 + sampling.spread)
                             : kEndless);
    }
    machines_[m].safe_slack = machines_[m].hours * (sampling.spread + kRounding);
  }
  for (const MachineHours& alt : network_.alternatives)
    network_.for_each_type(alt, [&](u32 type) { machines_[type].safe_slack = kEndless; });
}

std::vector<double> Problem::above_base(std::span<const double> quantity) const {
  std::vector<double> added;
  for (u32 p = 0; p < scalars_.products; ++p)
    added.push_back(std::max(quantity[p] - base_.quantity[p], 0.0));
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
        std::min(base_.quantity[p] + genes_[p].quantity(genome[p]), network_.products[p].max));
  }
  return route(quantity);
}

Plan Problem::route(std::span<const double> quantity) const {
  Data nominal = kernel_data();
  nominal.weeks = 0;
  Plan plan{{quantity.begin(), quantity.end()}, base_.flow};
  const ReferenceResult routed = reference_evaluate(nominal, above_base(quantity));
  for (std::size_t i = 0; i < routed.flow.size(); ++i)
    plan.flow[order_.place_in_network[i]] += routed.flow[i];
  return plan;
}

double Problem::fit_share(std::span<const double> quantity) const {
  return 1 - (static_cast<double>(reference_evaluate(kernel_data(), above_base(quantity)).misses) /
              std::max(scalars_.weeks, 1U));
}

TeamSizes team_sizes(const Data& data) {
  if (data.weeks == 0) return {1, 1};
  const u32 weeks = hd::min(data.weeks + 1, kWeeksAtOnce);
  return {block_size<EvalWorkspace<Arena>>(data, weeks),
          block_size<SearchWorkspace<Arena>>(data, weeks)};
}

}  // namespace fabevo::capacity
