#pragma once

#include <cmath>
#include <memory>
#include <numbers>
#include <span>
#include <vector>

#include "kernels/common/genome.hpp"
#include "kernels/common/wide_search.hpp"
#include "kernels/problems/lattice/oracle/benefit_oracle.hpp"
#include "kernels/problems/lattice/wide/data.hpp"

namespace fabevo::lattice {

/// Shared annealing as a wide search, and the arrays behind FacilityData. Every run ends within the
/// budget.
class SharedAnnealing {
 public:
  /// Whether the method's sums of space and numbers of arcs stay within their types.
  static bool takes(const Problem& problem, const CoreSources& core);

  /// The views of `required` must fit the budget, and are in every plan. The first runs begin from
  /// `starts`, one each, and later ones from WideRun::start.
  SharedAnnealing(const Problem& problem, const Relaxation& relaxation, const CoreSources& core,
                  Genome required, std::vector<Genome> starts);

  template <class Uploader = HostPointers>
  [[nodiscard]] FacilityData kernel_data(Uploader&& upload = {}) const {
    FacilityData data = scalars_;
    data.facility = upload(facility_);
    data.weight = upload(weight_);
    data.source_begin = upload(source_begin_);
    data.sources = upload(sources_);
    data.client_begin = upload(client_begin_);
    data.clients_of = upload(clients_of_);
    return data;
  }

  /// Per facility: one if a run begins with it open, and else zero.
  [[nodiscard]] std::vector<u32> open_at_first(const WideRun& run) const;

  /// Whether the open facilities are within the budget.
  [[nodiscard]] bool fits(std::span<const u32> is_open) const;

  /// The plan that has the required views and the open facilities.
  [[nodiscard]] Genome plan_of(std::span<const u32> is_open) const;

 private:
  std::vector<u32> choose_facilities(const Data& data, const Relaxation& relaxation,
                                     const CoreSources& core);
  void list_sources(const Data& data, const CoreSources& core, std::span<const u32> facility_at);
  void list_clients();

  Genome required_;
  std::vector<Genome> starts_;
  FacilityData scalars_{};
  double cost_scale_;  // Fixed-point costs in one weight times a row.
  std::vector<u32> view_;
  std::vector<Facility> facility_;
  std::vector<float> weight_;
  std::vector<u32> source_begin_{0};
  std::vector<u32> sources_;
  std::vector<u32> client_begin_;
  std::vector<u32> clients_of_;
};

std::unique_ptr<WideSearch> reference_search(const SharedAnnealing& method, const WideRun& run,
                                             ThreadPool& pool);
std::unique_ptr<WideSearch> cpu_search(const SharedAnnealing& method, const WideRun& run,
                                       ThreadPool& pool);
std::unique_ptr<WideSearch> cuda_search(const SharedAnnealing& method, const WideRun& run,
                                        int device);

}  // namespace fabevo::lattice
