#include "kernels/backends/cuda/block_team.cuh"
#include "kernels/problems/lattice/data.hpp"

namespace fabevo::lattice {

/// One warp's part of a lattice team's for_each_answered (evaluate.hpp): the blocks for which
/// `owns(block)` holds. The lanes test kTileWidth children of the SubsetIndex at once, and vote.
template <class Owns, class Visit>
__device__ __forceinline__ void walk_answered(const Data& data, u32 view, const u32* ranks,
                                              u32 least, Owns owns, Visit visit) {
  const auto vote = [](bool yes) { return __ballot_sync(cuda::kWholeWarp, yes); };
  const u32 lane = cuda::BlockTeam::lane();
  const SubsetIndex& subset_index = data.subset_index;
  const u64 columns = subset_index.columns[view];
  for (u32 start = 0; start < subset_index.groups; start += kTileWidth) {
    const u32 my_group = start + lane;
    const u32 groups = vote(my_group < subset_index.groups &&
                            answers(columns, subset_index.group_shared[my_group]));
    for_each_bit(groups, start, [&](u32 group) {
      const u32 my_block = (group * kTileWidth) + lane;
      const u32 blocks = vote(my_block < subset_index.blocks && owns(my_block) &&
                              answers(columns, subset_index.block_shared[my_block]));
      for_each_bit(blocks, group * kTileWidth, [&](u32 block) {
        const u32 query = (block * kTileWidth) + lane;
        if (query < data.views && query != view && answers(columns, subset_index.columns[query]) &&
            ranks[query] >= least) {
          visit(query);
        }
      });
    });
  }
}

/// A block whose warps share out the queries that a view answers.
class WarpIndexTeam : public cuda::BlockTeam {
 public:
  __device__ explicit WarpIndexTeam(const Data& data) : data_(data) {}

  template <class Visit>
  __device__ __forceinline__ void for_each_answered(u32 view, const u32* ranks, u32 least,
                                                    Visit visit) const {
    // The blocks that a view answers tend to share their low bits, so `block % warps` would leave
    // most warps idle. A hash spreads them.
    const auto owns = [](u32 block) { return __umulhi(block * 0x9E3779B9U, warps()) == warp(); };
    walk_answered(data_, view, ranks, least, owns, visit);
  }

  [[nodiscard]] __device__ const Data& data() const { return data_; }

 private:
  const Data& data_;
};

}  // namespace fabevo::lattice
