// The decoding of Yusof, Budiarto and Deris (2012), which is what `improve` does with no trials.
#pragma once

#include "kernels/common/arena.hpp"
#include "kernels/common/task.hpp"
#include "kernels/problems/loading/data.hpp"

namespace fabevo::loading {

/// The arrays of DecodeTask.
template <class ArenaType = Arena>
struct DecodeWorkspace {
  FABEVO_HD DecodeWorkspace(const Data& data, ArenaType& arena)
      : left(arena.template take<Resources>(data.machines)),
        sequence(arena.template take<u32>(data.parts)),
        users(arena.template take<u32>(data.tooling.mounts)),
        holders(arena.template take<u32>(data.tooling.tools)) {}

  typename ArenaType::template Array<Resources> left;  ///< Per machine.
  typename ArenaType::template Array<u32> sequence;
  typename ArenaType::template Array<u32> users;    ///< Per mount.
  typename ArenaType::template Array<u32> holders;  ///< Per tool.
};

/// The task (common/task.hpp) of going through the selected parts in the order of the sequence, and
/// dropping each that does not fit beside those before it. That is sequential, so its team is one
/// thread. The genome must then be scored.
template <class TeamType, class ArenaType = Arena>
class DecodeTask : public SingleStepTask {
 public:
  using Team = TeamType;
  using Data = loading::Data;
  using Workspace = DecodeWorkspace<ArenaType>;

  FABEVO_HD DecodeTask(Team& /*team*/, const Data& data, const Workspace& work, Word* genome)
      : data_(data), work_(work), genome_(genome) {}

  FABEVO_HD void finish() { data_.tooling.active() ? decode<true>() : decode<false>(); }

 private:
  template <bool kSharesTools>
  FABEVO_HD void decode() {
    for (u32 machine = 0; machine < data_.machines; ++machine) {
      work_.left[machine] = data_.limits[machine];
      totals_.count(data_.limits[machine]);
    }
    for (u32 mount = 0; mount < data_.tooling.mounts; ++mount) work_.users[mount] = 0;
    for (u32 tool = 0; tool < data_.tooling.tools; ++tool) work_.holders[tool] = 0;
    for (u32 part = 0; part < data_.parts; ++part) work_.sequence[genome_[part] >> 1] = part;
    for (u32 place = 0; place < data_.parts; ++place) {
      const u32 part = work_.sequence[place];
      if (!Data::selected(genome_, part)) continue;
      apply_load<kSharesTools>(part, 1);
      if (data_.excess_time(totals_) + totals_.excess_tooling == 0) continue;
      apply_load<kSharesTools>(part, -1);
      genome_[part] ^= 1U;
    }
  }

  template <bool kSharesTools>
  FABEVO_HD void apply_load(u32 part, i32 sign) {
    for (u32 operation = data_.first_operation[part]; operation < data_.first_operation[part + 1];
         ++operation) {
      const u32 alt = data_.route(genome_, operation);
      const Alternative taken = data_.alternative[alt];
      const ToolChange tools =
          kSharesTools ? data_.tooling.count(alt, sign, work_.users, work_.holders) : ToolChange{};
      totals_.excess_tooling += tools.excess_copies;
      Resources& left = work_.left[taken.machine];
      totals_.count(left, -1);
      left = {left.time - (sign * taken.time),
              left.slots - (sign * i64{taken.slots}) - tools.slots};
      totals_.count(left);
    }
  }

  const Data& data_;
  const Workspace& work_;
  Word* genome_;
  Totals totals_;
};

}  // namespace fabevo::loading
