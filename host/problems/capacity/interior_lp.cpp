#include "host/problems/capacity/interior_lp.hpp"

#include "host/problems/capacity/violations.hpp"
#include "kernels/common/random.hpp"

namespace fabevo::capacity {
namespace {

/// The cost that breaks ties, for a typical product's hours or stock, as a share of its value. It
/// is small enough to leave the optimal vertex nearly alone, and large enough to tell at
/// kVertexError.
constexpr double kTieBreak = 1e-5;

/// A price counts as zero if it is below this share of the greatest, both for a whole row. That
/// keeps cuts sparse.
constexpr double kZeroPrice = 1e-7;

}  // namespace

InteriorLp::InteriorLp(const Horizon& horizon, const ByPeriod& hours, const Goal& goal)
    : horizon_(horizon),
      goal_(goal.kind),
      hours_(hours),
      hours_units_(hours_units(horizon, hours)),
      model_(link_columns(goal)),
      flows_(horizon, {product_units(horizon)}, model_,
             [this](std::size_t t, u32 m, std::vector<milp::Term>& load) {
               add_load_row(t, m, load);
             }),
      equations_(horizon, flows_, model_, hours_units_),
      point_(set_costs(), equations_) {}

milp::LinearModel InteriorLp::link_columns(const Goal& goal) const {
  milp::LinearModel model;
  if (goal_ == Goal::kOverload) model.add_column({-1, milp::kInfinity, 1});
  for (std::size_t m = 0; m < goal.price.size(); ++m)
    model.add_column({0, goal.most[m], goal.price[m]});
  return model;
}

/// The idle hours are the row's last column.
void InteriorLp::add_load_row(std::size_t t, u32 m, std::vector<milp::Term>& load) {
  const double unit = hours_units_[t][m];
  for (milp::Term& term : load) term.factor /= unit;
  if (goal_ == Goal::kOverload) load.push_back({0, -1});
  if (goal_ == Goal::kPurchase)
    load.push_back({static_cast<int>(m), -horizon_.periods[t].machines[m].hours_of_new() / unit});
  load.push_back({model_.add_column({0, milp::kInfinity}), 1});
  model_.add_row(hours_[t][m] / unit, hours_[t][m] / unit, load);
}

/// Scales the costs to one for each product and period, which brings the duals near one.
const milp::LinearModel& InteriorLp::set_costs() {
  double sum = 0;
  for (int column = 0; column < flows_.stock_columns(); ++column) {
    double& cost = model_.column(column).cost;
    if (!is_for_output() && column >= flows_.stock().at(0, 0).made) cost = 0;
    sum += std::abs(cost);
  }
  if (sum > 0) scale_ = static_cast<double>(horizon_.periods.size()) * horizon_.products() / sum;
  model_.divide_costs(1 / scale_);
  if (goal_ == Goal::kOutputAtVertex) add_tie_breaking_costs();
  return model_;
}

/// The costs follow the hours and the stock, as the ties are broken in the end. A random share of
/// each parts alternatives that are equally fast.
void InteriorLp::add_tie_breaking_costs() {
  constexpr double kJitter = 0.01;
  Random random(0, RngStream::kSetUp);
  std::vector<double> hours(model_.columns().size());
  double all_hours = 0;
  for (std::size_t t = 0; t < hours_.size(); ++t) {
    for (u32 m = 0; m < horizon_.machines(); ++m) {
      const auto load = model_.terms(flows_.load_row(t, m));
      for (const auto [column, factor] : load.first(load.size() - 1)) {
        hours[column] += factor * hours_units_[t][m];
        all_hours += factor * hours_units_[t][m];
      }
    }
  }
  const double per_hour = all_hours > 0 ? static_cast<double>(hours.size()) / all_hours : 0;
  for (int column = 0; column < std::ssize(hours); ++column) {
    model_.column(column).cost +=
        kTieBreak * per_hour * hours[column] * random.between(1 - kJitter, 1 + kJitter);
  }
  for (std::size_t t = 0; t < hours_.size(); ++t) {
    for (u32 p = 0; p < horizon_.products(); ++p) {
      const StockModel::Place& own = flows_.stock().at(t, p);
      for (const int column : {own.stock, own.backlog}) {
        if (column != StockModel::kAbsent)
          model_.column(column).cost += kTieBreak * random.between(1 - kJitter, 1 + kJitter);
      }
    }
  }
}

bool InteriorLp::solve(double error, const StopToken& stop, const std::function<bool()>& on_step) {
  while (point_.error() > error) {
    if (!point_.step(stop)) return false;
    ++steps_;
    if (on_step && !on_step()) return false;
  }
  return true;
}

u64 InteriorLp::work() const {
  constexpr u64 kIterationsPerStep = 40;
  return kIterationsPerStep * steps_;
}

std::vector<double> InteriorLp::bought() const {
  return {point_.values().begin(), point_.values().begin() + horizon_.machines()};
}

HorizonDuals InteriorLp::duals() const {
  const std::vector<double>& found = point_.duals();
  HorizonDuals duals{hours_units_, {found.begin(), found.begin() + flows_.stock_rows()}};
  for (double& dual : duals.stock) dual /= scale_;
  double greatest = 0;
  for (std::size_t t = 0; t < hours_.size(); ++t) {
    for (u32 m = 0; m < horizon_.machines(); ++m)
      greatest = std::max(greatest, -found[flows_.load_row(t, m)]);
  }
  for (std::size_t t = 0; t < hours_.size(); ++t) {
    for (u32 m = 0; m < horizon_.machines(); ++m) {
      const double dual = -found[flows_.load_row(t, m)];
      duals.prices[t][m] = dual > kZeroPrice * greatest ? dual / scale_ / hours_units_[t][m] : 0;
    }
  }
  return duals;
}

NearVertex InteriorLp::near_vertex() const {
  const auto value = [&](int column) {
    return NearVertex::Value{point_.values()[column], point_.weights()[column]};
  };
  NearVertex vertex{};
  for (int column = flows_.stock().at(0, 0).made; column < flows_.stock_columns(); ++column)
    vertex.stock.push_back(value(column));
  for (std::size_t t = 0; const Horizon::Period& period : horizon_.periods) {
    std::vector<NearVertex::Value>& flows = vertex.flows.emplace_back();
    for (u32 alt = 0; alt < period.network().alternatives.size(); ++alt)
      flows.push_back(value(flows_.flow(t, alt)));
    std::vector<double>& idle = vertex.idle_weights.emplace_back();
    for (u32 m = 0; m < horizon_.machines(); ++m)
      idle.push_back(value(model_.terms(flows_.load_row(t, m)).back().column).weight);
    ++t;
  }
  return vertex;
}

Plan InteriorLp::made_in(std::size_t t) const {
  const Network& network = horizon_.periods[t].network();
  const auto value = [&](int column) { return std::max(point_.values()[column], 0.0); };
  Plan plan;
  for (u32 p = 0; p < network.size(); ++p)
    plan.quantity.push_back(value(flows_.stock().at(t, p).made) * flows_.stock().unit(p));
  for (u32 choice = 0; choice < network.choices(); ++choice) {
    double sum = 0;
    for (const u32 alt : network.alternatives_of(choice)) sum += value(flows_.flow(t, alt));
    for (const u32 alt : network.alternatives_of(choice)) {
      const double without_flow = alt == network.first_alternative[choice] ? 1 : 0;
      const double share = sum > 0 ? value(flows_.flow(t, alt)) / sum : without_flow;
      plan.flow.push_back(share * plan.quantity[network.product_of[choice]]);
    }
  }
  return plan;
}

Schedule InteriorLp::schedule() const {
  Schedule schedule;
  for (std::size_t t = 0; t < hours_.size(); ++t) {
    Plan& made = schedule.emplace_back(PeriodPlan{.made = made_in(t), .hours = hours_[t]}).made;
    if (!is_for_output()) continue;
    double share = 1;
    for (u32 m = 0; const double load : made.load(horizon_.periods[t].network())) {
      if (hours_short(load, hours_[t][m]) > 0) share = std::min(share, hours_[t][m] / load);
      ++m;
    }
    for (std::vector<double>* all : {&made.quantity, &made.flow}) {
      for (double& units : *all) units *= share;
    }
  }
  flows_.stock().read(point_.values(), horizon_, schedule);
  for (u32 p = 0; is_for_output() && p < horizon_.products(); ++p) {
    double stock = horizon_.stock[p];
    for (std::size_t t = 0; PeriodPlan& plan : schedule) {
      stock += plan.made.quantity[p];
      const double spare = std::max(stock - horizon_.periods[t++].demands[p].min_stock, 0.0);
      stock -= plan.shipped[p] = std::min(plan.shipped[p], spare);
    }
  }
  balance_stock(horizon_, schedule);
  return schedule;
}

}  // namespace fabevo::capacity
