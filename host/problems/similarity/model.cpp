#include "host/problems/similarity/model.hpp"

namespace fabevo::similarity {

double scheduled_hours(Model& model, std::size_t cell) {
  double hours = 0;
  for (u32 order = 0; order < model.orders.size(); ++order) {
    if (order != model.rush) hours += model.workloads.hours(order, cell);
  }
  return hours;
}

void divide_by_lots(Model& model) {
  model.per_lot = true;
  for (u32 order = 0; order < model.orders.size(); ++order) {
    for (std::size_t cell = 0; model.lots[order] > 0 && cell < model.workloads.cells(); ++cell)
      model.workloads.hours(order, cell) /= model.lots[order];
  }
}

std::vector<Donor> exchange(const Model& model, u32 rush, std::span<const double> similarity) {
  std::vector<Donor> donors;
  for (u32 order = 0; order < similarity.size(); ++order) {
    if (order != rush) donors.push_back({order, similarity[order], 0});
  }
  std::ranges::stable_sort(donors, std::greater(), &Donor::similarity);
  double needed = model.lots[rush];
  for (Donor& donor : donors) {
    if (!model.movable.empty() && !model.movable[donor.order]) continue;
    donor.lots_taken = std::min(needed, model.lots[donor.order]);
    needed -= donor.lots_taken;
  }
  return donors;
}

std::vector<double> uncovered_hours(const Model& model, u32 rush, std::span<const Donor> donors) {
  constexpr double kRounding = 1e-12;
  const auto hours_of = [&](u32 order, double lots, std::size_t cell) {
    return model.workloads.hours(order, cell) * (model.per_lot ? lots : lots / model.lots[order]);
  };
  std::vector<double> covered = model.idle_hours;
  for (const Donor& donor : donors) {
    for (std::size_t cell = 0; donor.lots_taken > 0 && cell < covered.size(); ++cell)
      covered[cell] += hours_of(donor.order, donor.lots_taken, cell);
  }
  std::vector<double> uncovered(covered.size());
  for (std::size_t cell = 0; cell < covered.size(); ++cell) {
    const double needed =
        model.workloads.hours(rush, cell) * (model.per_lot ? model.lots[rush] : 1);
    if (covered[cell] < needed * (1 - kRounding)) uncovered[cell] = needed - covered[cell];
  }
  return uncovered;
}

std::vector<Difference> differences(const Model& model, u32 rush, u32 order, std::size_t most) {
  const Data data = model.workloads.kernel_data();
  std::vector<Difference> found;
  for (u32 workstation = 0; workstation < data.workstations; ++workstation) {
    const double score = workstation_score(data, Form::kRushOrder, rush, order, workstation);
    const double loss = data.weight[workstation] * (1 - score);
    if (loss > 0) found.push_back({workstation, score, loss});
  }
  std::ranges::stable_sort(found, std::greater(), &Difference::loss);
  found.resize(std::min(found.size(), most));
  return found;
}

double Matrix::sum_within(const partition::Members& batch) const {
  double sum = 0;
  for (std::size_t a = 0; a < batch.size(); ++a) {
    for (std::size_t b = 0; b < a; ++b) sum += at(batch[a], batch[b]);
  }
  return sum;
}

}  // namespace fabevo::similarity
