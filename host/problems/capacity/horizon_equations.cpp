// With w the weights, r the right-hand side, u the duals of the load rows and h an alternative's
// hours, a choice has S = sum of w, mean = sum of w h / S, and the dual (made + r) / S - mean u. So
//
//     made = W (g u - balance dual - sum of r / S),   1 / W = 1 / w(made) + sum of 1 / S
//
// where g is the hours of the product's other operations plus the means of its choices.
#include "host/problems/capacity/horizon_equations.hpp"

#include <map>
#include <numeric>

namespace fabevo::capacity {

HorizonEquations::HorizonEquations(const Horizon& horizon, const FlowModel& flows,
                                   const milp::LinearModel& model, const ByPeriod& hours_units)
    : horizon_(horizon),
      flows_(flows),
      periods_(horizon.periods.size()),
      machines_(horizon.machines()),
      per_hours_unit_(hours_units),
      per_choice_weight_(periods_),
      mean_hours_(periods_ * horizon.products() * machines_),
      schur_(periods_ * machines_) {
  for (u32 p = 0; p < horizon.products(); ++p) blocks_.push_back(make_block(p, model));
  std::map<int, SparseColumn> links;
  for (u32 t = 0, place = 0; t < periods_; ++t) {
    const int end_of_flows =
        flows.flow(t, static_cast<u32>(horizon.periods[t].network().alternatives.size()));
    for (u32 m = 0; m < machines_; ++m, ++place) {
      per_hours_unit_[t][m] = 1 / hours_units[t][m];
      for (const auto [column, factor] : model.terms(flows.load_row(t, m))) {
        if (column >= flows.stock().at(0, 0).made && column < end_of_flows) continue;
        links.try_emplace(column, SparseColumn{column, {}})
            .first->second.entries.emplace_back(place, factor);
      }
    }
  }
  for (auto& [column, link] : links) links_.push_back(std::move(link));
}

HorizonEquations::ProductBlock HorizonEquations::make_block(u32 p,
                                                            const milp::LinearModel& model) const {
  ProductBlock block{};
  std::map<int, SparseColumn> columns;
  for (std::size_t t = 0; t < periods_; ++t) {
    const StockModel::Place& own = flows_.stock().at(t, p);
    for (int row = own.balance - (own.backlog == StockModel::kAbsent ? 0 : 1); row <= own.balance;
         ++row) {
      for (const auto [column, factor] : model.terms(row)) {
        if (column == own.made || model.columns()[column].upper == 0) continue;
        columns.try_emplace(column, SparseColumn{column, {}})
            .first->second.entries.emplace_back(block.rows.size(), factor);
      }
      block.rows.push_back(row);
    }
    block.balance.push_back(static_cast<u32>(block.rows.size()) - 1);
  }
  u32 width = 0;
  for (auto& [number, column] : columns) {
    width = std::max(width, column.entries.back().first - column.entries.front().first);
    block.columns.push_back(std::move(column));
  }
  block.band = {block.rows.size(), width};
  block.made_weight.resize(periods_);
  return block;
}

/// Calls `visit(type, factor)` for each nonzero that an entry gives a column in the load rows.
void HorizonEquations::for_each_entry(std::size_t t, u32 p, const MachineHours& entry,
                                      const auto& visit) const {
  const double hours = entry.hours * flows_.stock().unit(p);
  horizon_.periods[t].network().for_each_type(
      entry, [&](u32 type) { visit(type, hours * per_hours_unit_[t][type]); });
}

// It is summed over pairs of alternatives, in which form nothing cancels.
void HorizonEquations::add_covariance(std::size_t t, u32 choice) {
  const Network& network = horizon_.periods[t].network();
  const u32 p = network.product_of[choice];
  const std::size_t first = t * machines_;
  for (const u32 a : network.alternatives_of(choice)) {
    for (u32 b = network.first_alternative[choice]; b < a; ++b) {
      const double weight =
          weights_[flows_.flow(t, a)] * per_choice_weight_[t][choice] * weights_[flows_.flow(t, b)];
      difference_.clear();
      for_each_entry(t, p, network.alternatives[a],
                     [&](u32 m, double hours) { difference_.emplace_back(m, hours); });
      for_each_entry(t, p, network.alternatives[b], [&](u32 m, double hours) {
        const auto same = std::ranges::find(difference_, m, &std::pair<u32, double>::first);
        (same != difference_.end() ? *same : difference_.emplace_back(m, 0)).second -= hours;
      });
      add_outer_product(first, difference_, weight);
    }
  }
}

void HorizonEquations::add_outer_product(std::size_t first,
                                         std::span<const std::pair<u32, double>> entries,
                                         double weight) {
  for (const auto& [i, left] : entries) {
    for (const auto& [j, right] : entries) {
      if (i <= j) schur_.row(first + i)[first + j] += weight * left * right;
    }
  }
}

void HorizonEquations::eliminate_choices(std::size_t t) {
  const Network& network = horizon_.periods[t].network();
  std::vector<double> resistance(network.size());  // One over the weight of what is made.
  for (u32 p = 0; p < network.size(); ++p) {
    resistance[p] = 1 / weights_[flows_.stock().at(t, p).made];
    for (const MachineHours& entry : network.needs_of(p))
      for_each_entry(t, p, entry, [&](u32 m, double hours) { mean_hours(t, p)[m] += hours; });
  }
  per_choice_weight_[t].assign(network.choices(), 0);
  for (u32 choice = 0; choice < network.choices(); ++choice) {
    const u32 p = network.product_of[choice];
    double sum = 0;
    for (const u32 alt : network.alternatives_of(choice)) sum += weights_[flows_.flow(t, alt)];
    if (sum == 0) continue;
    resistance[p] += per_choice_weight_[t][choice] = 1 / sum;
    for (const u32 alt : network.alternatives_of(choice)) {
      const double share = weights_[flows_.flow(t, alt)] / sum;
      for_each_entry(t, p, network.alternatives[alt],
                     [&](u32 m, double hours) { mean_hours(t, p)[m] += share * hours; });
    }
    add_covariance(t, choice);
  }
  for (u32 p = 0; p < network.size(); ++p) blocks_[p].made_weight[t] = 1 / resistance[p];
}

void HorizonEquations::eliminate_stock(ProductBlock& block) const {
  block.band.clear();
  for (const auto& [column, entries] : block.columns) {
    for (const auto& [i, left] : entries) {
      for (const auto& [j, right] : entries) {
        if (j <= i) block.band.at(i, j) += weights_[column] * left * right;
      }
    }
  }
  for (std::size_t t = 0; const u32 row : block.balance)
    block.band.at(row, row) += block.made_weight[t++];
  block.band.factor();
  block.response.resize(periods_ * periods_);
  std::vector<long double> duals;
  for (std::size_t t = 0; t < periods_; ++t) {
    duals.assign(block.rows.size(), 0);
    duals[block.balance[t]] = block.made_weight[t];
    block.band.solve(duals);
    for (std::size_t s = t; s < periods_; ++s) {
      block.response[(t * periods_) + s] =
          static_cast<double>(block.made_weight[s] * ((s == t ? 1 : 0) - duals[block.balance[s]]));
    }
  }
}

/// Adds what the products contribute to the rows of one period.
void HorizonEquations::add_responses(std::size_t t) {
  // Where no stock is kept, the response of later periods soon falls to this share, and is cut off.
  constexpr double kNegligible = 1e-18;
  std::vector<double> later;
  for (u32 p = 0; const ProductBlock& block : blocks_) {
    const double* response = &block.response[t * periods_];
    std::size_t end = periods_;
    while (end > t && std::abs(response[end - 1]) <= kNegligible * response[t]) --end;
    later.resize((end - t) * machines_);
    for (std::size_t s = t; s < end; ++s) {
      const double* hours = mean_hours(s, p);
      for (u32 m = 0; m < machines_; ++m) later[((s - t) * machines_) + m] = response[s] * hours[m];
    }
    for (u32 m = 0; m < machines_; ++m) {
      const double own = mean_hours(t, p)[m];
      double* row = schur_.row((t * machines_) + m) + (t * machines_);
      for (std::size_t j = m; own != 0 && j < later.size(); ++j) row[j] += own * later[j];
    }
    ++p;
  }
}

bool HorizonEquations::factor(std::span<const double> weights, const StopToken& stop) {
  weights_ = weights;
  schur_.clear();
  std::ranges::fill(mean_hours_, 0);
  for (const auto& [column, entries] : links_) add_outer_product(0, entries, weights[column]);
  for (std::size_t t = 0; t < periods_; ++t) eliminate_choices(t);
  for (ProductBlock& block : blocks_) eliminate_stock(block);
  for (std::size_t t = 0; t < periods_ && !stop.requested(); ++t) add_responses(t);
  return schur_.factor([&] { return !stop.requested(); });
}

/// What is made of a product in each period, where made = W (push - balance dual). It leaves the
/// duals of the product's rows in `duals`.
std::vector<double> HorizonEquations::solve_block(u32 p, std::span<const double> push,
                                                  std::span<const double> side,
                                                  std::vector<long double>& duals) const {
  const ProductBlock& block = blocks_[p];
  duals.clear();
  for (const int row : block.rows) duals.push_back(side[row]);
  for (std::size_t t = 0; t < periods_; ++t)
    duals[block.balance[t]] += static_cast<long double>(block.made_weight[t]) * push[t];
  block.band.solve(duals);
  std::vector<double> made(periods_);
  for (std::size_t t = 0; t < periods_; ++t)
    made[t] = static_cast<double>(block.made_weight[t] * (push[t] - duals[block.balance[t]]));
  return made;
}

/// Calls `visit(choice, type, factor)` for each nonzero of the choices' mean hours in a period.
void HorizonEquations::for_each_mean(std::size_t t, const auto& visit) const {
  const Network& network = horizon_.periods[t].network();
  for (u32 choice = 0; choice < network.choices(); ++choice) {
    for (const u32 alt : network.alternatives_of(choice)) {
      const double share = weights_[flows_.flow(t, alt)] * per_choice_weight_[t][choice];
      for_each_entry(t, network.product_of[choice], network.alternatives[alt],
                     [&](u32 m, double hours) { visit(choice, m, share * hours); });
    }
  }
}

void HorizonEquations::solve(std::span<double> side) const {
  std::vector<double> loads(periods_ * machines_);
  ByPeriod push(blocks_.size(), std::vector<double>(periods_));  // These two are by product first.
  ByPeriod made;
  for (std::size_t t = 0; t < periods_; ++t) {
    double* own = &loads[t * machines_];
    const double* splits = &side[flows_.choice_row(t, 0)];
    std::copy_n(&side[flows_.load_row(t, 0)], machines_, own);
    for_each_mean(t, [&](u32 choice, u32 m, double hours) { own[m] -= hours * splits[choice]; });
    for (u32 choice = 0; const u32 p : horizon_.periods[t].network().product_of) {
      push[p][t] -= splits[choice] * per_choice_weight_[t][choice];
      ++choice;
    }
  }
  std::vector<long double> duals;
  for (u32 p = 0; p < blocks_.size(); ++p) {
    const std::vector<double> units = solve_block(p, push[p], side, duals);
    const double* hours = mean_hours(0, p);
    for (std::size_t i = 0, t = 0; t < periods_; ++t) {
      for (u32 m = 0; m < machines_; ++m, ++i) loads[i] -= hours[i] * units[t];
    }
  }

  schur_.solve(loads);

  for (u32 p = 0; p < blocks_.size(); ++p) {
    for (std::size_t t = 0; t < periods_; ++t) {
      push[p][t] = std::inner_product(mean_hours(t, p), mean_hours(t, p) + machines_,
                                      &loads[t * machines_], push[p][t]);
    }
    made.push_back(solve_block(p, push[p], side, duals));
    for (std::size_t i = 0; const int row : blocks_[p].rows)
      side[row] = static_cast<double>(duals[i++]);
  }
  for (std::size_t t = 0; t < periods_; ++t) {
    const double* own = &loads[t * machines_];
    double* splits = &side[flows_.choice_row(t, 0)];
    for (u32 choice = 0; const u32 p : horizon_.periods[t].network().product_of) {
      splits[choice] = (splits[choice] + made[p][t]) * per_choice_weight_[t][choice];
      ++choice;
    }
    for_each_mean(t, [&](u32 choice, u32 m, double hours) { splits[choice] -= hours * own[m]; });
    std::copy_n(own, machines_, &side[flows_.load_row(t, 0)]);
  }
}

}  // namespace fabevo::capacity
