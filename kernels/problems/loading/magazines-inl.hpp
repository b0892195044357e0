// The tools that the machines hold during an annealing. This is code for any warp: see
// common/warp-inl.hpp.

#include "kernels/common/warp-inl.hpp"
#include "kernels/problems/loading/search_data.hpp"

namespace fabevo::loading::FABEVO_WARP {

using namespace fabevo::FABEVO_WARP;

/// What flipping an arc adds for its tools. `Int` is i32 or Ints.
template <class Int>
struct ToolDelta {
  Int slots;
  Int weighted_copies;  ///< To the excess of copies, each times its tool's weight.
};

/// The users of each mount and the spare copies of each tool. It refers to the workspace.
class Magazines {
 public:
  /// The least weight of a lacking copy. Weights are whole, so that their sums are exact.
  static constexpr i32 kUnitWeight = 16;

  /// What flip() returns.
  struct Flip {
    ToolDelta<i32> delta;
    i32 excess_copies;  ///< The change.
    u32 lacking;        ///< A tool that has become short of one more copy, or kNone.
  };

  FABEVO_DEVICE Magazines(const Data& data, const SearchWorkspace& work)
      : data_(data),
        tooling_(data.tooling),
        coarse_(data.coarse_tooling),
        work_(work.magazines),
        search_(work) {}

  /// Counts the users by the routes, and takes the slots of their mounts from the machines. Returns
  /// this lane's part of the excess of copies.
  [[nodiscard]] FABEVO_DEVICE i32 load() const {
    for (const u32 mount : Warp::indices(tooling_.mounts + 1)) work_.users[mount] = 0;
    for (const u32 side : Warp::indices(2)) work_.copy_delta[(2 * tooling_.tools) + side] = 0;
    Warp::sync();
    for (const u32 arc : Warp::indices(data_.alternatives)) {
      if (search_.route[arc] != static_cast<i32>(arc)) continue;
      for (const u32 i : needs_of(arc)) Warp::atomic_add(&work_.users[tooling_.need[i]], 1);
    }
    Warp::sync();
    i32 excess = 0;
    for (const u32 tool : Warp::indices(tooling_.tools)) {
      auto spare = static_cast<i32>(tooling_.copies[tool]);
      for (const u32 mount : mounts_of(tool)) {
        if (work_.users[mount] == 0) continue;
        --spare;
        Warp::atomic_add(&search_.machine[tooling_.mount[mount].machine].now.slots,
                         -coarse_.mount_slots[mount]);
      }
      store(tool, spare, kUnitWeight);
      excess += hd::max(-spare, 0);
    }
    Warp::sync();
    return excess;
  }

  /// Raises the weights of the tools that lack copies, and lowers the others. A sync must follow.
  FABEVO_DEVICE void adapt_weights(float max_weight) const {
    for (const u32 tool : Warp::indices(tooling_.tools)) {
      const i32 spare = work_.spare[tool];
      const float factor = spare < 0 ? data_.tuning.slot_weight_growth : data_.tuning.weight_decay;
      const float weight =
          minimum(to_float(work_.weight[tool]) * factor, max_weight * float{kUnitWeight});
      store(tool, spare, hd::max(to_int(weight), i32{kUnitWeight}));
    }
  }

  /// Counts an arc in or, if `sign` is -1, out, with a lane for each of its tools.
  // NOLINTNEXTLINE(modernize-use-nodiscard): a flip that undoes another need not be weighed.
  FABEVO_DEVICE Flip flip(u32 arc, i32 sign) const {
    const u32 alt = data_.arcs[arc];
    const u32 first = tooling_.first_need[alt];
    i32 slots = 0;
    i32 weighted = 0;
    i32 excess = 0;
    i32 lacking = kBeyond;
    Warp::sync();
    for (const u32 i : Warp::indices(tooling_.first_need[alt + 1] - first)) {
      const u32 mount = tooling_.need[first + i];
      const i32 users = work_.users[mount];
      work_.users[mount] = users + sign;
      if (users != (sign > 0 ? 0 : 1)) continue;
      const u32 tool = tooling_.mount[mount].tool;
      const i32 change = work_.copy_delta[(2 * tool) + users];
      slots += sign * coarse_.mount_slots[mount];
      weighted += change;
      excess += change != 0 ? sign : 0;
      if (change > 0) lacking = hd::min(lacking, static_cast<i32>(tool));
      store(tool, work_.spare[tool] - sign, work_.weight[tool]);
    }
    Warp::sync();
    Flip made{{Warp::sum(slots), 0}, Warp::sum(excess), kNone};
    if (made.excess_copies != 0) made.delta.weighted_copies = Warp::sum(weighted);
    if (made.excess_copies > 0) made.lacking = static_cast<u32>(Warp::min(broadcast(lacking)));
    return made;
  }

  /// What giving up each of a machine's arcs would add where it is `taken`, and else taking it.
  [[nodiscard]] FABEVO_DEVICE ToolDelta<Ints> deltas(u32 machine, const Lanes& arcs,
                                                     Mask taken) const {
    const Ints own = select(taken, broadcast(1), broadcast(0));
    ToolDelta<Ints> sum{0, 0};
    for (u32 row = 0; row < coarse_.rows[machine]; ++row) {
      const std::size_t first = std::size_t{row} * data_.coarse.stride;
      const Mask is_alone = gather(work_.users, arcs.load(coarse_.mount + first)) == own;
      const Ints copies = gather(work_.copy_delta, (arcs.load(coarse_.tool + first) << 1) + own);
      sum.slots = sum.slots + select(is_alone, arcs.load(coarse_.slots + first), broadcast(0));
      sum.weighted_copies = sum.weighted_copies + select(is_alone, copies, broadcast(0));
    }
    return sum;
  }

  /// Of the machines but `barred` that hold a tool, the one where it has the fewest users. kNone if
  /// there is none.
  [[nodiscard]] FABEVO_DEVICE u32 weakest_holder(u32 tool, u32 barred) const {
    u32 weakest = kNone;
    i32 fewest = kBeyond;
    for (const u32 mount : mounts_of(tool)) {
      const u32 machine = tooling_.mount[mount].machine;
      if (machine == barred || work_.users[mount] == 0 || work_.users[mount] >= fewest) continue;
      fewest = work_.users[mount];
      weakest = machine;
    }
    return weakest;
  }

  /// The first of a machine's arcs that is taken and needs a tool that lacks copies, or kNone.
  [[nodiscard]] FABEVO_DEVICE u32 user_of_lacking_tool(u32 machine) const {
    const u32 first = data_.first_arc[machine];
    i32 found = kBeyond;
    for (const u32 place : Warp::indices(data_.first_arc[machine + 1] - first)) {
      const auto arc = static_cast<i32>(first + place);
      if (search_.route[arc] != arc) continue;
      for (const u32 i : needs_of(arc)) {
        if (work_.spare[tooling_.mount[tooling_.need[i]].tool] < 0) found = hd::min(found, arc);
      }
    }
    found = Warp::min(broadcast(found));
    return found == kBeyond ? kNone : static_cast<u32>(found);
  }

 private:
  using Range = scalar_lanes::StridedRange<u32, 1>;

  /// Greater than any index or count.
  static constexpr i32 kBeyond = 0x7FFFFFFF;

  [[nodiscard]] FABEVO_DEVICE Range needs_of(u32 arc) const {
    return {tooling_.first_need[data_.arcs[arc]], tooling_.first_need[data_.arcs[arc] + 1]};
  }

  [[nodiscard]] FABEVO_DEVICE Range mounts_of(u32 tool) const {
    return {tooling_.first_mount[tool], tooling_.first_mount[tool + 1]};
  }

  FABEVO_DEVICE void store(std::size_t tool, i32 spare, i32 weight) const {
    work_.spare[tool] = spare;
    work_.weight[tool] = weight;
    work_.copy_delta[2 * tool] = spare <= 0 ? weight : 0;
    work_.copy_delta[(2 * tool) + 1] = spare < 0 ? -weight : 0;
  }

  const Data& data_;
  const Tooling& tooling_;
  const CoarseTooling& coarse_;
  const MagazineWorkspace& work_;
  const SearchWorkspace& search_;
};

}  // namespace fabevo::loading::FABEVO_WARP
