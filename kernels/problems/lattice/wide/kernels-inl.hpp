// The kernels of shared annealing for view selection.
//
// In a round, each facility proposes a move against the same plan: to close if it is open, and else
// to open, alone or in place of another. A move that passes the Metropolis test claims each client
// whose two smallest sources it would change. Moves that hold all their claims cannot affect each
// other's deltas, and are made together. A price on space stands in for the budget.

#include "kernels/common/warp-inl.hpp"

namespace fabevo::lattice::FABEVO_WARP {

using namespace fabevo::FABEVO_WARP;

/// A client under the present plan. A lane loads it at once.
struct alignas(16) Reading {
  float weight;
  float first;   ///< The rows of its smallest open source.
  float second;  ///< Those of the next.
  u32 source;    ///< The smallest, or kNone for the facts.

  /// What it reads if a facility closes.
  [[nodiscard]] FABEVO_DEVICE float without(u32 facility) const {
    return source == facility ? second : first;
  }

  /// What it adds to the loss of its source.
  [[nodiscard]] FABEVO_DEVICE i64 loss() const {
    return static_cast<i64>(weight * (second - first));
  }
};

/// An opening, a closing or a swap. Either facility may be kNone.
struct alignas(8) Move {
  u32 opening = kNone;
  u32 closing = kNone;

  [[nodiscard]] FABEVO_DEVICE bool exists() const { return opening != kNone || closing != kNone; }
};

/// The plan's use of the budget, and the controller that holds it there.
struct Market {
  i64 excess;  ///< Space over the budget.
  i64 room;    ///< The space that this round's moves may take.
  float settled_price;
  float price;
};

/// The plan that all warps share, in the back end's memory.
struct SharedPlan {
  FacilityData data;
  Market* market;

  // Per facility.
  u32* is_open;
  i64* loss;    ///< What its clients would lose if it closed.
  Move* move;   ///< Its move in this round, for as long as that stands.
  u64* needed;  ///< The space that the moves up to its own would take.

  // Per client.
  Reading* reading;
  u64* claim;  ///< The highest ticket of the moves that have claimed it.

  [[nodiscard]] FABEVO_DEVICE i64 growth(Move of) const {
    return (of.opening != kNone ? data.facility[of.opening].space : 0) -
           (of.closing != kNone ? data.facility[of.closing].space : 0);
  }

  template <class Team, class Visit>
  FABEVO_DEVICE void for_each_client(Team warp, u32 facility, Visit visit) const {
    const u32 begin = data.client_begin[facility];
    warp.for_each(data.client_begin[facility + 1] - begin,
                  [&](u32 i) { visit(data.clients_of[begin + i]); });
  }

  /// Calls `visit(client)` for each client that a move must claim. A facility's own refreshing is
  /// one, so that no two moves close the same.
  template <class Team, class Visit>
  FABEVO_DEVICE void for_each_claim(Team warp, u32 facility, Visit visit) const {
    if (facility == kNone) return;
    const float rows = data.facility[facility].rows;
    for_each_client(warp, facility, [&](u32 client) {
      if (rows <= reading[client].second) visit(client);
    });
    warp.once([&] { visit(facility); });
  }

  /// Works out a client's Reading again, and keeps the losses in step.
  FABEVO_DEVICE void refresh(u32 client) const {
    const bool is_idle = client < data.facilities && is_open[client] == 0;
    Reading now{is_idle ? 0 : data.weight[client], data.base_rows, data.base_rows, kNone};
    for (u32 arc = data.source_begin[client]; arc < data.source_begin[client + 1]; ++arc) {
      const u32 source = data.sources[arc];
      if (is_open[source] == 0) continue;
      if (now.source != kNone) {
        now.second = data.facility[source].rows;
        break;
      }
      now.source = source;
      now.first = data.facility[source].rows;
    }
    const Reading before = reading[client];
    if (before.loss() != 0) atomic_add_to(loss[before.source], -before.loss());
    if (now.loss() != 0) atomic_add_to(loss[now.source], now.loss());
    reading[client] = now;
  }
};

/// What differs from round to round.
struct Round {
  u32 number;         ///< From one.
  u32 key;            ///< Random bits.
  float temperature;  ///< As a share of Facility::scale.

  /// The priority of a facility's move. It is higher than any of an earlier round.
  [[nodiscard]] FABEVO_DEVICE u64 ticket(u32 facility) const {
    return (u64{number} << 32) | hash32(facility ^ key);
  }
};

/// A move, and what it would do to the cost with the price of space.
struct Proposal {
  Move move;
  float delta;
};

/// What closing a facility would add to the cost.
FABEVO_DEVICE float loss_of(const SharedPlan& plan, u32 facility) {
  return static_cast<float>(plan.loss[facility]) -
         (plan.data.update_weight * plan.reading[facility].first);
}

/// The better of opening a facility alone, and of opening it in place of the source of one of its
/// clients, drawn at random. One walk over its clients gives both, as in fast interchange.
template <class Team>
FABEVO_DEVICE Proposal propose_opening(Team warp, const SharedPlan& plan, u32 facility,
                                       u32 random) {
  const FacilityData& data = plan.data;
  const u32 begin = data.client_begin[facility];
  const u32 count = data.client_begin[facility + 1] - begin;
  if (count == 0) return {};
  const u32 rival = plan.reading[data.clients_of[begin + scale_below(random, count)]].source;
  const float rows = data.facility[facility].rows;
  i64 saved_alone = 0;
  i64 saved_instead = 0;
  plan.for_each_client(warp, facility, [&](u32 client) {
    FABEVO_MARK("move");
    const Reading reading = plan.reading[client];
    const float weight_after = client != rival ? reading.weight : 0.0F;
    saved_alone += static_cast<i64>(reading.weight * maximum(reading.first - rows, 0.0F));
    saved_instead += static_cast<i64>(weight_after * maximum(reading.without(rival) - rows, 0.0F));
  });
  const Market& market = *plan.market;
  const Reading own = plan.reading[facility];
  const auto proposal = [&](u32 closing, float change) {
    const Move move{facility, closing};
    const i64 growth = plan.growth(move);
    const float refresh = data.update_weight * own.without(closing);
    return Proposal{move, growth > market.room
                              ? kBarred
                              : change + refresh + (market.price * static_cast<float>(growth))};
  };
  const Proposal alone = proposal(kNone, -static_cast<float>(warp.sum(saved_alone)));
  if (rival >= data.movable) return alone;
  const Proposal instead =
      proposal(rival, loss_of(plan, rival) - static_cast<float>(warp.sum(saved_instead)));
  return instead.delta < alone.delta ? instead : alone;
}

template <class Loops>
void propose_moves(Loops& loops, const SharedPlan plan, const Round round) {
  using Team = typename Loops::Warp;
  loops.for_each_warp(plan.data.movable, [=] FABEVO_LAMBDA(Team warp, u32 facility) {
    const Facility own = plan.data.facility[facility];
    const u32 random = hash32(hash32(facility) + round.key);
    Proposal proposal = plan.is_open[facility] != 0
                            ? Proposal{{kNone, facility},
                                       loss_of(plan, facility) -
                                           (plan.market->price * static_cast<float>(own.space))}
                            : propose_opening(warp, plan, facility, random);
    const float threshold =
        round.temperature * own.scale * exponential_variate(static_cast<i32>(random));
    if (!(proposal.delta < threshold)) proposal.move = {};
    warp.once([&] { plan.move[facility] = proposal.move; });
    const auto claim = [&](u32 client) {
      atomic_raise(plan.claim[client], round.ticket(facility));
    };
    plan.for_each_claim(warp, proposal.move.opening, claim);
    plan.for_each_claim(warp, proposal.move.closing, claim);
  });
}

/// Withdraws each move that has lost a claim.
template <class Loops>
void check_claims(Loops& loops, const SharedPlan plan, const Round round) {
  using Team = typename Loops::Warp;
  loops.for_each_warp(plan.data.movable, [=] FABEVO_LAMBDA(Team warp, u32 facility) {
    const Move move = plan.move[facility];
    if (!move.exists()) return;
    u32 lost = 0;
    const auto check = [&](u32 client) {
      lost += plan.claim[client] != round.ticket(facility) ? 1 : 0;
    };
    plan.for_each_claim(warp, move.opening, check);
    plan.for_each_claim(warp, move.closing, check);
    if (warp.sum(lost) == 0) return;
    warp.sync();
    warp.once([&] { plan.move[facility] = {}; });
  });
}

/// Withdraws the moves that would not fit Market::room beside those before them.
template <class Loops>
void hold_to_room(Loops& loops, const SharedPlan plan) {
  loops.scan(
      plan.data.movable,
      [=] FABEVO_LAMBDA(u32 facility) {
        return static_cast<u64>(hd::max(plan.growth(plan.move[facility]), i64{0}));
      },
      plan.needed);
  loops.for_each(plan.data.movable, [=] FABEVO_LAMBDA(u32 facility) {
    if (plan.growth(plan.move[facility]) > 0 &&
        plan.needed[facility] > static_cast<u64>(plan.market->room))
      plan.move[facility] = {};
  });
}

template <class Loops>
void make_moves(Loops& loops, const SharedPlan plan) {
  loops.for_each(plan.data.movable, [=] FABEVO_LAMBDA(u32 facility) {
    const Move move = plan.move[facility];
    if (!move.exists()) return;
    if (move.opening != kNone) plan.is_open[move.opening] = 1;
    if (move.closing != kNone) plan.is_open[move.closing] = 0;
    atomic_add_to(plan.market->excess, plan.growth(move));
  });
}

/// Each move brings up to date the clients that it has claimed.
template <class Loops>
void refresh_clients(Loops& loops, const SharedPlan plan, const Round round) {
  using Team = typename Loops::Warp;
  loops.for_each_warp(plan.data.movable, [=] FABEVO_LAMBDA(Team warp, u32 facility) {
    const Move move = plan.move[facility];
    const auto refresh_around = [&](u32 moved) {
      if (moved == kNone) return;
      plan.for_each_client(warp, moved, [&](u32 client) {
        if (plan.claim[client] == round.ticket(facility)) plan.refresh(client);
      });
      warp.once([&] { plan.refresh(moved); });
      warp.sync();  // A client of both facilities is refreshed twice.
    };
    refresh_around(move.opening);
    refresh_around(move.closing);
  });
}

template <class Loops>
void load_first_plan(Loops& loops, const SharedPlan plan, const u32* is_open) {
  loops.for_each(1, [=] FABEVO_LAMBDA(u32 /*only*/) {
    *plan.market = {-plan.data.budget, 0, plan.data.price, plan.data.price};
  });
  loops.for_each(plan.data.facilities, [=] FABEVO_LAMBDA(u32 facility) {
    plan.is_open[facility] = is_open[facility];
    if (is_open[facility] != 0)
      atomic_add_to(plan.market->excess, plan.data.facility[facility].space);
  });
  loops.for_each(plan.data.clients, [=] FABEVO_LAMBDA(u32 client) { plan.refresh(client); });
}

/// Integral control: moves the price so that the plan just fills the budget.
template <class Loops>
void steer_price(Loops& loops, const SharedPlan plan) {
  loops.for_each(1, [=] FABEVO_LAMBDA(u32 /*only*/) {
    // All facilities answer a change at once, so a faster one would set them swinging.
    constexpr float kMaxChange = 0.001F;
    Market& market = *plan.market;
    const float error = static_cast<float>(market.excess) / plan.data.largest_space;
    market.settled_price *= 1 + (kMaxChange * minimum(maximum(error, -1.0F), 1.0F));
    market.price = market.settled_price;
    market.room = plan.data.budget;
  });
}

/// Sets the price for a round in which the budget is a hard limit. It departs from the settled
/// price by the share `pressure`: upwards while the plan is too large, and else downwards, to use
/// what is left.
template <class Loops>
void press_price(Loops& loops, const SharedPlan plan, float pressure) {
  loops.for_each(1, [=] FABEVO_LAMBDA(u32 /*only*/) {
    Market& market = *plan.market;
    // The term for a settled price of zero is nothing until the pressure has passed one.
    const float raised = (market.settled_price * (1 + pressure)) + maximum(pressure - 1, 0.0F);
    market.price = market.excess > 0 ? raised : market.settled_price * maximum(1 - pressure, 0.0F);
    market.room = hd::max(-market.excess, i64{0});
  });
}

}  // namespace fabevo::lattice::FABEVO_WARP
