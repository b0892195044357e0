// Islands, with threads for ranks.
#include <gmock/gmock.h>

#include <barrier>
#include <thread>

#include "host/solve/solve_context.hpp"
#include "tests/support/one_max.hpp"

namespace fabevo::test {
namespace {

struct PostOffice {
  explicit PostOffice(u32 ranks) : boxes(ranks, Messages(ranks)), all_here(ranks) {}

  std::vector<Messages> boxes;
  std::barrier<> all_here;
};

class ThreadTransport final : public Transport {
 public:
  ThreadTransport(PostOffice& office, u32 rank) : office_(office), rank_(rank) {}

  [[nodiscard]] u32 count() const override { return static_cast<u32>(office_.boxes.size()); }
  [[nodiscard]] u32 rank() const override { return rank_; }
  [[nodiscard]] u32 rank_on_node() const override { return rank_; }

  Messages exchange(const Messages& outgoing) override {
    for (u32 to = 0; to < count(); ++to) office_.boxes[to][rank_] = outgoing.at(to);
    office_.all_here.arrive_and_wait();
    Messages received = office_.boxes[rank_];
    office_.all_here.arrive_and_wait();
    return received;
  }

 private:
  PostOffice& office_;
  u32 rank_;
};

/// Rank 0 runs on this thread.
void on_ranks(u32 count, const std::function<void(Communicator&)>& work) {
  PostOffice office(count);
  const auto be = [&](u32 rank) {
    ThreadTransport transport(office, rank);
    Communicator comm(&transport);
    try {
      work(comm);
    } catch (const Interrupted&) {
      EXPECT_FALSE(comm.is_root());
    }
    comm.finish();
  };
  std::vector<std::jthread> others;
  for (u32 rank = 1; rank < count; ++rank) others.emplace_back(be, rank);
  be(0);
}

using Records = std::vector<SearchRecord>;

struct Trial {
  u32 islands = 4;
  u32 ranks = 1;
  u32 generations = 23;
  GaParams params{.population_size = 5, .mutation_rate = 0.02, .restart_after = 3};
  Records resume{};
  std::function<void(Communicator&)> before = [](Communicator& /*comm*/) {};
  u32 failing_rank = kNone;
};

struct Ending {
  Individual best;
  EliteArchive elite_archive;
  SearchStats stats;
  std::vector<Records> saves;  ///< One for each generation.

  [[nodiscard]] std::string answer() const {
    return to_bytes(best, elite_archive, stats.generations, stats.evaluations,
                    stats.history.size());
  }
};

Ending ending_of(const Trial& trial) {
  Ending ending;
  on_ranks(trial.ranks, [&](Communicator& comm) {
    trial.before(comm);
    Ending own;
    CheckpointLog checkpoints(trial.resume, 0,
                              [&](const Records& records) { own.saves.push_back(records); });
    Settings settings;
    settings.islands = trial.islands;
    ThreadPool pool(1);
    SolveContext context(settings, pool, StopToken(), &comm,
                         comm.is_root() ? &checkpoints : nullptr);
    EvaluatorPool evaluators(
        std::make_unique<CountZeros>("cpu", comm.rank() == trial.failing_rank ? 6 : kNone));
    GaParams params = trial.params;
    params.max_generations = trial.generations;
    SearchSpec spec{[](const Score& score) { return static_cast<double>(score.secondary); }};
    spec.niche = [](const Score& score) { return static_cast<i64>(score.secondary % 3); };
    own.elite_archive = context.evolve(evaluators, OneMax(), params, spec, own.best);
    own.stats = context.stats();
    if (comm.is_root()) ending = std::move(own);
  });
  return ending;
}

TEST(Islands, EveryGenerationIsTheSameOnAnyNumberOfRanks) {
  const Ending alone = ending_of({});
  EXPECT_EQ(alone.stats.evaluations, 4 * 5 * 24);
  ASSERT_EQ(alone.saves.size(), 24);
  for (const u32 ranks : {2, 3, 4, 7}) {
    const Ending spread = ending_of({.ranks = ranks});
    EXPECT_EQ(spread.answer(), alone.answer()) << ranks;
    for (std::size_t i = 0; i < alone.saves.size(); ++i) {
      EXPECT_EQ(to_bytes(spread.saves.at(i)[0].islands), to_bytes(alone.saves[i][0].islands))
          << ranks;
    }
  }
}

TEST(Islands, TheBestMovesOneIslandOnEveryFifthGeneration) {
  // Nothing new is ever bred, so only migration can spread a genome.
  const Ending ending =
      ending_of({.ranks = 3, .params = {.population_size = 5, .crossover_rate = 0}});
  const auto holders = [&](u32 steps) {
    std::vector<u32> islands;
    for (u32 i = 0; i < 4; ++i) {
      if (ending.saves[steps - 1][0].islands[i].best.genome == ending.best.genome)
        islands.push_back(i);
    }
    return islands;
  };
  ASSERT_EQ(holders(4).size(), 1);
  const u32 home = holders(4)[0];
  EXPECT_THAT(holders(5), testing::UnorderedElementsAre(home, (home + 1) % 4));
  EXPECT_EQ(holders(9).size(), 2);
  EXPECT_EQ(holders(10).size(), 3);
  EXPECT_EQ(holders(15).size(), 4);
}

TEST(Islands, ResumeFromAnyGenerationOnAnyRanks) {
  const Ending whole = ending_of({.ranks = 2});
  for (u32 i = 0; i < whole.saves.size(); ++i) {
    const Ending resumed =
        ending_of({.ranks = 1 + (i % 3), .resume = from_bytes<Records>(to_bytes(whole.saves[i]))});
    EXPECT_EQ(resumed.answer(), whole.answer()) << i;
    EXPECT_EQ(resumed.saves.size(), whole.saves.size() - 1 - i);
  }
}

TEST(Islands, ARankWhoseBackEndFailsEndsTheSearchWithAllSaved) {
  const Ending failed = ending_of({.ranks = 2, .failing_rank = 1});
  EXPECT_EQ(failed.stats.failure, "rank 1: it broke");
  EXPECT_EQ(failed.stats.generations, 2);
  EXPECT_EQ(ending_of({.resume = failed.saves.back()}).answer(), ending_of({}).answer());
}

TEST(Islands, RankZeroGoesOnAloneIfAnotherTakesAnotherCourse) {
  const auto stray = [](Communicator& comm) {
    if (comm.rank() == 2) comm.all_gather(99, u32{0});
  };
  EXPECT_EQ(ending_of({.ranks = 3, .before = stray}).answer(), ending_of({}).answer());
}

TEST(Communicator, RankZeroThrowsTheComplaintOfOneThatLeft) {
  on_ranks(3, [](Communicator& comm) {
    if (comm.rank() == 2) return comm.finish({"no such file", true});
    if (!comm.is_root()) return static_cast<void>(comm.all_gather(1, u32{0}));
    EXPECT_THAT([&] { comm.all_gather(1, u32{0}); },
                testing::ThrowsMessage<InputError>(testing::StrEq("rank 2: no such file")));
  });
}

TEST(Packing, AMigrantTakes32BytesAndItsGenome) {
  using namespace std::string_literals;
  const std::string bytes = to_bytes(Individual{{0x0201}, {0, 0, 3}});
  EXPECT_EQ(bytes, "\1\0\0\0\0\0\0\0\1\2\0\0"s + std::string(16, '\0') + "\3\0\0\0\0\0\0\0"s);
  for (std::size_t size = 0; size < bytes.size(); ++size)
    EXPECT_THROW(from_bytes<Individual>(bytes.substr(0, size)), InputError);
}

}  // namespace
}  // namespace fabevo::test
