// The schedule of shared annealing, on any back end's array loops.

#include "kernels/problems/partition/wide/annealing_kernels-inl.hpp"

namespace fabevo::partition::FABEVO_WARP {

/// The WideSearch of SharedAnnealing. More effort is a longer schedule.
template <class CostModel, class Loops>
class AnnealingSearch final : public WideSearch {
 public:
  /// `method` must outlive this. `device` is what Loops is made from.
  template <class Problem, class Device>
  AnnealingSearch(const SharedAnnealing<Problem>& method, WideRun run, Device&& device)
      : run_(std::move(run)),
        loops_(std::forward<Device>(device)),
        plan_(make_plan(cautious_data(*method.problem, loops_.uploader()), method.params)),
        proposals_(make_proposals()),
        workspaces_(loops_, loops_.template slots<Block>(proposals_.count), plan_) {
    load_start();
  }

  [[nodiscard]] WideSchedule schedule() const override {
    const double steps = kUsualSweeps * run_.effort * items();
    return {static_cast<u32>(std::ceil(steps / proposals_.singles)), kRoundsPerBatch,
            u64{proposals_.count} * (kMaxBlockThreads / kWarpSize)};
  }

  std::vector<Genome> advance(const RoundBatch& batch) override {
    for (u32 i = 0; i < batch.count; ++i) {
      const u32 round = batch.first + i;
      const auto first_item = static_cast<u32>(u64{round} * proposals_.singles % items());
      loops_.for_each_team(proposals_.count,
                           Propose<CostModel>{plan_, proposals_, workspaces_,
                                              run_.random_for(round).fork().wide_bits(), first_item,
                                              plan_.params.cooled(batch.progress(i))});
      loops_.for_each_team(proposals_.count, Claim{proposals_, plan_.work.label});
      loops_.for_each_team(proposals_.count, Commit<CostModel>{plan_, proposals_});
    }
    std::vector<Genome> plans(batch.is_last() ? 1 : 0, Genome(items()));
    loops_.read(plans.empty() ? std::span<u32>() : std::span(plans.front()),
                static_cast<const u32*>(plan_.work.label));
    return plans;
  }

 private:
  using Data = typename CostModel::Data;

  /// A sweep is a proposal for each item.
  static constexpr double kUsualSweeps = 50;

  /// A round has a proposal for every so many items, within the next two. With more proposals than
  /// groups, most would lose their claims.
  static constexpr u32 kItemsPerProposal = 8;
  static constexpr u32 kMinProposals = 16;
  static constexpr u32 kMaxProposals = 256;

  /// There are labels for the groups of the start, for a quarter as many again, and for this many.
  /// Each costs time in every proposal.
  static constexpr u32 kSpareGroups = 32;

  static constexpr u32 kRoundsPerBatch = 32;

  [[nodiscard]] u32 items() const { return static_cast<u32>(run_.start.size()); }

  /// Renumbers the groups of the start without gaps, and returns how many there are.
  u32 number_groups() {
    std::vector<u32> numbers(items(), kNone);
    u32 groups = 0;
    for (Word& label : run_.start) {
      if (numbers[label] == kNone) numbers[label] = groups++;
      label = numbers[label];
    }
    return groups;
  }

  SharedPartition<CostModel> make_plan(const Data& data, const AnnealParams& params) {
    using Workspace = typename CostModel::Workspace;
    const u32 used = number_groups();
    const u32 groups = std::min(
        {used + (used / 4) + kSpareGroups, std::max(data.items.max_groups, used), items()});
    const std::size_t cells = std::size_t{groups} * data.coarse.stride;
    Arena arena(loops_.template allocate<std::byte>(workspace_bytes<Workspace>(data)));
    return {data,
            Workspace(data, arena),
            params,
            groups,
            loops_.template allocate<RunningSums>(groups),
            loops_.template allocate<i32>(cells),
            loops_.template allocate<FamilyPair>(cells)};
  }

  Proposals make_proposals() {
    const u32 count =
        std::min(std::clamp(items() / kItemsPerProposal, kMinProposals, kMaxProposals), items());
    const auto clusters =
        static_cast<u32>(std::round(plan_.params.cluster_rate * static_cast<float>(count)));
    const auto array = [&] { return loops_.template allocate<u32>(whole_warps(count)); };
    return {count - clusters,
            count,
            array(),
            array(),
            array(),
            loops_.template allocate<i32>(whole_warps(count)),
            array(),
            array(),
            loops_.template allocate<u32>(std::size_t{count} * Proposals::kMaxMovers)};
  }

  void load_start() {
    first_member_.assign(plan_.groups + 1, 0);
    for (const Word label : run_.start) ++first_member_[label];
    for (u32 group = 0; group < plan_.groups; ++group)
      first_member_[group + 1] += first_member_[group];
    members_.resize(items());
    for (u32 item = items(); item-- > 0;) members_[--first_member_[run_.start[item]]] = item;
    loops_.for_each(items(), CopyArray<u32>{plan_.work.label, loops_.uploader()(run_.start)});
    loops_.for_each_team(plan_.groups,
                         FillGroups<CostModel>{plan_, loops_.uploader()(first_member_),
                                               loops_.uploader()(members_)});
  }

  WideRun run_;
  std::vector<u32> first_member_;
  std::vector<u32> members_;  // Those of the start, group by group.
  Loops loops_;
  SharedPartition<CostModel> plan_;
  Proposals proposals_;
  SlotWorkspaces<ProposalWorkspace> workspaces_;
};

}  // namespace fabevo::partition::FABEVO_WARP
