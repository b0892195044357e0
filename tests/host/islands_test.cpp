// Islands, with threads for ranks.
#include <gmock/gmock.h>

#include <barrier>
#include <thread>

#include "host/ga/solve_context.hpp"
#include "tests/support/one_max.hpp"

namespace fabevo::test {
namespace {

struct PostOffice {
  explicit PostOffice(u32 ranks) : boxes(ranks, Mail(ranks)), all_here(ranks) {}

  std::vector<Mail> boxes;
  std::barrier<> all_here;
};

class ThreadRanks final : public Ranks {
 public:
  ThreadRanks(PostOffice& office, u32 rank) : office_(office), rank_(rank) {}

  [[nodiscard]] u32 count() const override { return static_cast<u32>(office_.boxes.size()); }
  [[nodiscard]] u32 rank() const override { return rank_; }
  [[nodiscard]] u32 rank_on_node() const override { return rank_; }

  Mail exchange(const Mail& mail) override {
    for (u32 to = 0; to < count(); ++to) office_.boxes[to][rank_] = mail.at(to);
    office_.all_here.arrive_and_wait();
    Mail received = office_.boxes[rank_];
    office_.all_here.arrive_and_wait();
    return received;
  }

 private:
  PostOffice& office_;
  u32 rank_;
};

/// Rank 0 runs on this thread.
void on_ranks(u32 count, const std::function<void(Crew&)>& work) {
  PostOffice office(count);
  const auto be = [&](u32 rank) {
    ThreadRanks ranks(office, rank);
    Crew crew(&ranks);
    try {
      work(crew);
    } catch (const Interrupted&) {
      EXPECT_FALSE(crew.leads());
    }
    crew.leave();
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
  Recipe recipe{.population = 5, .mutation = 0.02, .restart_after = 3};
  Records resume{};
  std::function<void(Crew&)> before = [](Crew& /*crew*/) {};
  u32 failing_rank = kNone;
};

struct Ending {
  Individual best;
  Champions champions;
  Effort effort;
  std::vector<Records> saves;  ///< One for each generation.

  [[nodiscard]] std::string answer() const {
    return pack(best, champions, effort.generations, effort.evaluations, effort.history.size());
  }
};

Ending ending_of(const Trial& trial) {
  Ending ending;
  on_ranks(trial.ranks, [&](Crew& crew) {
    trial.before(crew);
    Ending own;
    Journal journal(trial.resume, 0, [&](const Records& records) { own.saves.push_back(records); });
    Settings settings;
    settings.islands = trial.islands;
    ThreadPool pool(1);
    Run run(settings, pool, Stop(), &crew, crew.leads() ? &journal : nullptr);
    Processors processors(
        std::make_unique<CountZeros>("cpu", crew.rank() == trial.failing_rank ? 6 : kNone));
    Campaign campaign{trial.recipe, after_generations(trial.generations),
                      [](const Score& score) { return static_cast<double>(score.low); }};
    campaign.niche = [](const Score& score) { return static_cast<i64>(score.low % 3); };
    own.champions = run.evolve(processors, Ones(), campaign, own.best);
    own.effort = run.effort();
    if (crew.leads()) ending = std::move(own);
  });
  return ending;
}

TEST(Islands, EveryGenerationIsTheSameOnAnyNumberOfRanks) {
  const Ending alone = ending_of({});
  EXPECT_EQ(alone.effort.evaluations, 4 * 5 * 24);
  ASSERT_EQ(alone.saves.size(), 24);
  for (const u32 ranks : {2, 3, 4, 7}) {
    const Ending spread = ending_of({.ranks = ranks});
    EXPECT_EQ(spread.answer(), alone.answer()) << ranks;
    for (std::size_t i = 0; i < alone.saves.size(); ++i)
      EXPECT_EQ(pack(spread.saves.at(i)[0].islands), pack(alone.saves[i][0].islands)) << ranks;
  }
}

TEST(Islands, TheBestMovesOneIslandOnEveryFifthGeneration) {
  // Nothing new is ever bred, so only migration can spread a genome.
  const Ending ending = ending_of({.ranks = 3, .recipe = {.population = 5, .crossover = 0}});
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
        ending_of({.ranks = 1 + (i % 3), .resume = unpack<Records>(pack(whole.saves[i]))});
    EXPECT_EQ(resumed.answer(), whole.answer()) << i;
    EXPECT_EQ(resumed.saves.size(), whole.saves.size() - 1 - i);
  }
}

TEST(Islands, ARankWhoseBackEndFailsEndsTheSearchWithAllSaved) {
  const Ending failed = ending_of({.ranks = 2, .failing_rank = 1});
  EXPECT_EQ(failed.effort.failure, "rank 1: it broke");
  EXPECT_EQ(failed.effort.generations, 2);
  EXPECT_EQ(ending_of({.resume = failed.saves.back()}).answer(), ending_of({}).answer());
}

TEST(Islands, RankZeroGoesOnAloneIfAnotherTakesAnotherCourse) {
  const auto stray = [](Crew& crew) {
    if (crew.rank() == 2) crew.share(99, u32{0});
  };
  EXPECT_EQ(ending_of({.ranks = 3, .before = stray}).answer(), ending_of({}).answer());
}

TEST(Crew, RankZeroThrowsTheComplaintOfOneThatLeft) {
  on_ranks(3, [](Crew& crew) {
    if (crew.rank() == 2) return crew.leave({"no such file", true});
    if (!crew.leads()) return static_cast<void>(crew.share(1, u32{0}));
    EXPECT_THAT([&] { crew.share(1, u32{0}); },
                testing::ThrowsMessage<InputError>(testing::StrEq("rank 2: no such file")));
  });
}

TEST(Packing, AMigrantTakes32BytesAndItsGenome) {
  using namespace std::string_literals;
  const std::string bytes = pack(Individual{{0x0201}, {0, 0, 3}});
  EXPECT_EQ(bytes, "\1\0\0\0\0\0\0\0\1\2\0\0"s + std::string(16, '\0') + "\3\0\0\0\0\0\0\0"s);
  for (std::size_t size = 0; size < bytes.size(); ++size)
    EXPECT_THROW(unpack<Individual>(bytes.substr(0, size)), InputError);
}

}  // namespace
}  // namespace fabevo::test
