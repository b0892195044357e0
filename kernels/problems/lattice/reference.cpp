
#include <algorithm>
#include <span>

#include "kernels/backends/reference/serial_evaluator.hpp"
#include "kernels/common/host_workspace.hpp"
#include "kernels/problems/lattice/local_search.hpp"
#include "kernels/problems/lattice/problem.hpp"

namespace fabevo::lattice {
namespace {

struct Source {
  u64 columns;
  u64 rows;
  u32 view;
};

void list_chosen(const Data& data, const Word* genome, std::vector<Source>& chosen) {
  chosen.clear();
  for (u32 view = 0; view < data.views; ++view) {
    if (test_bit(genome, view))
      chosen.push_back({data.subset_index.columns[view], data.rows[view], view});
  }
}

/// The smallest of `chosen`, other than `except`, that answers `query`; else the fact table.
Source smallest_source(const Data& data, std::span<const Source> chosen, u32 query, u32 except) {
  const u64 columns = data.subset_index.columns[query];
  Source best{~u64{0}, data.scan_rows[data.views], kNone};
  for (const Source& source : chosen) {
    if (answers(source.columns, columns) && source.rows < best.rows && source.view != except) {
      best = source;
    }
  }
  return best;
}

Usage usage_of(const Data& data, const Word* genome, std::span<const Source> chosen) {
  Usage usage;
  for (const Source& source : chosen) {
    usage.space += data.space[source.view];
    usage.dimensions |= data.dimensions[source.view];
  }
  for (u32 word = 0; word < data.genome_words(); ++word) {
    usage.lacks_kept |= (data.kept[word] & ~genome[word]) != 0;
  }
  return usage;
}

/// Finds the queries that a view answers by trying every one.
class ScalarIndexTeam : public SerialTeam {
 public:
  explicit ScalarIndexTeam(const Data& data) : data_(data) {}

  template <class Visit>
  void for_each_answered(u32 view, const u32* ranks, u32 least, Visit visit) const {
    for (u32 query = 0; query < data_.views; ++query) {
      const bool answered =
          answers(data_.subset_index.columns[view], data_.subset_index.columns[query]);
      if (answered && query != view && ranks[query] >= least) visit(query);
    }
  }

 private:
  const Data& data_;
};

class Worker {
 public:
  explicit Worker(const Problem& problem) : data_(problem.kernel_data()), work_(data_) {}

  Score score(const Word* genome) {
    list_chosen(data_, genome, chosen_);
    u128 cost = 0;
    for (u32 query = 0; query < data_.views; ++query) {
      cost += u128{data_.weight[query]} * smallest_source(data_, chosen_, query, kNone).rows;
    }
    if (data_.update_weight != 0) {
      for (const Source& own : chosen_) {
        cost +=
            u128{data_.update_weight} * smallest_source(data_, chosen_, own.view, own.view).rows;
      }
    }
    return make_score(data_, cost, usage_of(data_, genome, chosen_));
  }

  void search(Word* genome, const Random& random, u32 trials, const StopToken& stop) {
    ScalarIndexTeam team(data_);
    run_task(SearchTask(team, data_, *work_, genome), random, trials, stop);
  }

 private:
  Data data_;
  HostWorkspace<SearchWorkspace> work_;
  std::vector<Source> chosen_;
};

/// Applies the formula to views [begin, end). A long range is first halved, and each half keeps
/// only the chosen views that have the columns common to it. They are in order of rows, so the
/// first that answers a query is its source. A million views then take a fraction of a second.
void evaluate_range(const Data& data, const Word* genome, u32 begin, u32 end,
                    std::vector<Source> chosen, ReferenceResult& result, u128& cost) {
  u64 common = ~u64{0};
  for (u32 view = begin; view < end; ++view) common &= data.subset_index.columns[view];
  std::erase_if(chosen, [&](const Source& source) { return !answers(source.columns, common); });
  if (end - begin > kTileWidth) {
    const u32 middle = begin + std::bit_floor(end - begin - 1);
    evaluate_range(data, genome, begin, middle, chosen, result, cost);
    evaluate_range(data, genome, middle, end, std::move(chosen), result, cost);
    return;
  }
  const auto source_of = [&](u32 query, u32 except) {
    const auto first = std::ranges::find_if(chosen, [&](const Source& source) {
      return answers(source.columns, data.subset_index.columns[query]) && source.view != except;
    });
    return smallest_source(data, {first, first == chosen.end() ? first : first + 1}, query, except);
  };
  for (u32 view = begin; view < end; ++view) {
    const Source read = source_of(view, kNone);
    result.query_source[view] = read.view;
    cost += u128{data.weight[view]} * read.rows;
    if (!test_bit(genome, view)) continue;
    const Source refresh = source_of(view, view);
    result.update_source[view] = refresh.view;
    cost += u128{data.update_weight} * refresh.rows;
  }
}

}  // namespace

ReferenceResult reference_evaluate(const Data& data, const Word* genome) {
  std::vector<Source> chosen;
  list_chosen(data, genome, chosen);
  const Usage usage = usage_of(data, genome, chosen);
  ReferenceResult result{Score::unscored(), usage.space, std::vector<u32>(data.views, kNone),
                         std::vector<u32>(data.views, kNone)};
  std::ranges::stable_sort(chosen, {}, &Source::rows);
  u128 cost = 0;
  evaluate_range(data, genome, 0, data.views, std::move(chosen), result, cost);
  result.score = make_score(data, cost, usage);
  return result;
}

std::unique_ptr<Evaluator> reference_evaluator(const Problem& problem) {
  return std::make_unique<reference::SerialEvaluator<Worker>>(problem);
}

}  // namespace fabevo::lattice
