// The matrix of coefficients, with an order in each lane, so that every sum keeps its order.
#include <algorithm>
#include <array>

#include "kernels/problems/similarity/matrix.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/problems/similarity/matrix_cpu.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace fabevo::similarity::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

using Orders = hn::CappedTag<double, kPanel>;
using Values = hn::Vec<Orders>;

template <Form kForm>
HWY_INLINE void add_terms(Values p, Values q, Values weight, Values& difference, Values& most) {
  const Values gap =
      kForm == Form::kRushOrder ? hn::Max(hn::Sub(p, q), hn::Zero(Orders())) : hn::Sub(p, q);
  const Values peak = kForm == Form::kRushOrder ? p : hn::Max(p, q);
  difference = hn::Add(difference, hn::Mul(weight, hn::Mul(gap, gap)));
  most = hn::Add(most, hn::Mul(weight, hn::Mul(peak, peak)));
}

HWY_INLINE Values score_of(Values difference, Values most) {
  const Orders d;
  const Values one = hn::Set(d, 1);
  return hn::IfThenElse(hn::Eq(most, hn::Zero(d)), one,
                        hn::Sub(one, hn::Sqrt(hn::Div(difference, most))));
}

/// Two orders against a vector of others. Four sums in flight hide the latency of an addition.
template <Form kForm>
HWY_INLINE void compare_two(const Data& data, const std::array<u32, 2>& two, u32 others,
                            double* upper, double* lower) {
  const Orders d;
  const double* first = data.hours + data.start_of(two[0]);
  const double* second = data.hours + data.start_of(two[1]);
  const double* theirs = data.hours + data.start_of(others);
  Values first_sum = hn::Zero(d);
  Values second_sum = hn::Zero(d);
  for (std::size_t workstation = 0, cell = 0; workstation < data.workstations; ++workstation) {
    Values first_difference = hn::Zero(d);
    Values first_most = hn::Zero(d);
    Values second_difference = hn::Zero(d);
    Values second_most = hn::Zero(d);
    for (const std::size_t end = cell + data.buckets; cell < end; ++cell) {
      const Values q = hn::Load(d, theirs + (cell * kPanel));
      const Values weight = hn::Set(d, data.bucket_weight[cell]);
      add_terms<kForm>(hn::Set(d, first[cell * kPanel]), q, weight, first_difference, first_most);
      add_terms<kForm>(hn::Set(d, second[cell * kPanel]), q, weight, second_difference,
                       second_most);
    }
    const Values weight = hn::Set(d, data.weight[workstation]);
    first_sum = hn::Add(first_sum, hn::Mul(weight, score_of(first_difference, first_most)));
    second_sum = hn::Add(second_sum, hn::Mul(weight, score_of(second_difference, second_most)));
  }
  hn::StoreU(hn::Min(first_sum, hn::Set(d, 1)), d, upper);
  hn::StoreU(hn::Min(second_sum, hn::Set(d, 1)), d, lower);
}

}  // namespace

/// Up to a panel of rows against every panel of columns, each of which is thus fetched once.
void compare_rows(const Data& data, const Rows& rows, double* result) {
  const u32 last = rows.first + rows.count - 1;
  for (u32 panel = rows.form == Form::kMixedBatch ? rows.first : 0; panel < data.orders;
       panel += kPanel) {
    for (u32 row = rows.first; row <= last; row += 2) {
      const std::array two{row, std::min(row + 1, last)};
      std::array<std::array<double, kPanel>, 2> values{};
      for (u32 lane = 0; lane < kPanel; lane += hn::Lanes(Orders())) {
        if (rows.form == Form::kMixedBatch) {
          compare_two<Form::kMixedBatch>(data, two, panel + lane, &values[0][lane],
                                         &values[1][lane]);
        } else {
          compare_two<Form::kRushOrder>(data, two, panel + lane, &values[0][lane],
                                        &values[1][lane]);
        }
      }
      for (u32 i = 0; i < 2; ++i) {
        std::copy_n(values[i].begin(), std::min(kPanel, data.orders - panel),
                    result + (std::size_t{two[i] - rows.first} * data.orders) + panel);
      }
    }
  }
}

}  // namespace fabevo::similarity::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fabevo::similarity {

HWY_EXPORT(compare_rows);

void compare_on_cpu(const Workloads& workloads, const Rows& rows, ThreadPool& pool,
                    const StopToken& stop, double* result) {
  const Data data = workloads.kernel_data();
  pool.for_each(divide_up(rows.count, kPanel), 1, [&](u32 task) {
    if (stop.interrupted()) return;
    const u32 skipped = task * kPanel;
    const Rows part{rows.form, rows.first + skipped, std::min(kPanel, rows.count - skipped)};
    HWY_DYNAMIC_DISPATCH(compare_rows)(data, part, result + (std::size_t{skipped} * data.orders));
  });
}

}  // namespace fabevo::similarity
#endif
