#include "host/problems/similarity/model.hpp"

namespace fabevo::similarity {

double scheduled_hours(Model& model, std::size_t cell) {
  double hours = 0;
  for (u32 order = 0; order < model.orders.size(); ++order) {
    if (order != model.rush) hours += model.workloads.hours(order, cell);
  }
  return hours;
}

std::vector<Donor> exchange(const Model& model, u32 rush, std::span<const double> similarity) {
  std::vector<Donor> donors;
  for (u32 order = 0; order < similarity.size(); ++order) {
    if (order != rush) donors.push_back({order, similarity[order], 0});
  }
  std::ranges::stable_sort(donors, std::greater(), &Donor::similarity);
  double needed = model.lots[rush];
  for (Donor& donor : donors) {
    donor.lots_taken = std::min(needed, model.lots[donor.order]);
    needed -= donor.lots_taken;
  }
  return donors;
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
