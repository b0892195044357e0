// The kernels of max-sum belief propagation with reinforcement, for loading. This is code for any
// warp: see common/warp-inl.hpp.
//
// A part offers for an arc what it would gain by it, given the charges on its other arcs. A machine
// charges the Lagrangian price of the room, less how much better the other arcs could then fill it.
// An arc's belief is its offer less its charge. Its bias grows towards that belief from round to
// round, until the beliefs are a plan.

#include "kernels/common/warp-inl.hpp"
#include "kernels/problems/loading/propagation/data.hpp"

namespace fabevo::loading::FABEVO_WARP {

using namespace fabevo::FABEVO_WARP;

/// A thread for each operation of each replica finds its Choice.
struct ChooseArcs {
  MessageData data;
  Beliefs beliefs;

  FABEVO_DEVICE void operator()(u32 task) const {
    const Data& plant = data.plant;
    const u32 operation = task % plant.operations;
    const std::size_t replica_arcs = std::size_t{task / plant.operations} * plant.alternatives;
    const u32 first = plant.first_alternative[operation];
    Choice choice{kUnusable, kUnusable, first};
    for (const u32 alt :
         scalar_lanes::StridedRange<u32, 1>(first, plant.first_alternative[operation + 1])) {
      const u32 arc = plant.coarse.arc_of[alt];
      const float gain =
          data.value[arc] + (beliefs.bias[replica_arcs + arc] - beliefs.charge[replica_arcs + arc]);
      choice = {maximum(choice.best, gain), maximum(choice.second, minimum(choice.best, gain)),
                gain > choice.best ? alt : choice.alternative};
    }
    beliefs.choice[task] = choice;
  }
};

/// Where a round stands in the schedule.
struct MessageRound {
  float temperature;
  float reinforcement;  ///< The most by which a bias moves.
};

/// The messages of one machine in one replica, which a block works out.
class MachineMessages {
 public:
  FABEVO_DEVICE MachineMessages(Block& block, const MessageData& data, const Beliefs& beliefs,
                                const MachineWorkspace& work, u32 task)
      : block_(block),
        data_(data),
        work_(work),
        machine_(task % data.plant.machines),
        first_(data.plant.first_arc[machine_]),
        count_(data.plant.first_arc[machine_ + 1] - first_),
        choice_(beliefs.choice + (std::size_t{task / data.plant.machines} * data.plant.operations)),
        charge_(beliefs.charge +
                (std::size_t{task / data.plant.machines} * data.plant.alternatives) + first_),
        bias_(beliefs.bias + (charge_ - beliefs.charge)),
        stored_prices_(beliefs.prices + task),
        prices_(*stored_prices_) {}

  FABEVO_DEVICE void update(const MessageRound& round) {
    temperature_ = round.temperature;
    take_offers(round.reinforcement);
    Covariance load{};
    for (u32 step = 0; step < kNewtonSteps; ++step) load = adjust_prices();
    const u32 undecided = list_undecided();
    if (undecided == kNone) {
      fit_by_normal_approximation(load);
    } else {
      fill_backward_tables(undecided);
      fit_by_tables(undecided);
    }
    send_charges();
  }

 private:
  using Table = KnapsackTable;

  /// The prices change little from round to round, so a few steps keep up with them.
  static constexpr u32 kNewtonSteps = 2;

  /// An arc whose profit is this far from zero is decided, and needs no place in the tables.
  static constexpr float kDecided = 20;

  /// With more flips expected of the arcs outside the tables, the tables would mislead.
  static constexpr float kMaxFlipsOutside = 2;

  /// The cost of any overload. It is finite, so that a machine prefers one overload to two.
  static constexpr float kOverload = 60;

  /// The share of its last value that a charge keeps, without which the messages would oscillate.
  static constexpr float kDamping = 0.7F;

  /// The most by which the fit of an arc counts, in temperatures.
  static constexpr float kMaxFit = 30;
  static constexpr i32 kPlaceMask = (1 << MessageData::kPlaceBits) - 1;
  static constexpr i32 kNoKey = 0x7FFFFFFF;

  /// Of the machine's time and slots, if each arc were taken with its own probability.
  struct Covariance {
    float time;
    float both;
    float slots;

    [[nodiscard]] FABEVO_DEVICE float determinant() const {
      constexpr float kMinShare = 1e-4F;  // Rounding must not make it negative.
      return maximum((time * slots) - (both * both), kMinShare * time * slots);
    }
  };

  /// Going against the belief about one arc.
  struct Flip {
    u32 place;
    i32 sign;  ///< 1 if that takes the arc, and -1 if it drops it.
    i32 shift;
    i32 cost;
  };

  /// e^(value / temperature), within the range of normal numbers.
  template <class Real>
  [[nodiscard]] FABEVO_DEVICE Real odds(Real value) const {
    constexpr float kLog2E = 1 / kLn2;
    constexpr float kMaxExponent = 40;
    return exp2_of(minimum(maximum(value * (kLog2E / temperature_), Real(-kMaxExponent)),
                           Real(float{kMaxExponent})));
  }

  template <class Real>
  [[nodiscard]] FABEVO_DEVICE Real logistic(Real value) const {
    const Real ratio = odds(value);
    return ratio / (ratio + 1.0F);
  }

  [[nodiscard]] FABEVO_DEVICE float price(u32 place) const {
    return (data_.time[first_ + place] * prices_.time) +
           (data_.slots[first_ + place] * prices_.slot);
  }

  /// An arc's offer less its Lagrangian price.
  [[nodiscard]] FABEVO_DEVICE Floats profit(const Lanes& arcs) const {
    return arcs.load(work_.offer) - ((arcs.load(data_.time + first_) * prices_.time) +
                                     (arcs.load(data_.slots + first_) * prices_.slot));
  }

  [[nodiscard]] FABEVO_DEVICE Ints fixed_point(Mask counts, Floats term) const {
    return to_int(select(counts, term, broadcast(0.0F)) * data_.sum_scale);
  }

  FABEVO_DEVICE float total(Ints terms) { return to_float(block_.sum(terms)) / data_.sum_scale; }

  /// An arc is worth the rest of its part, or its lead over the operation's other arcs if that is
  /// less.
  FABEVO_DEVICE void take_offers(float reinforcement) {
    const Data& plant = data_.plant;
    for (const u32 place : Block::indices(count_)) {
      FABEVO_MARK("move");
      const u32 arc = first_ + place;
      const u32 part = plant.coarse.part[arc];
      const u32 own = data_.operation[arc];
      float rest = data_.part_value[part];
      for (const u32 operation : scalar_lanes::StridedRange<u32, 1>(
               plant.first_operation[part], plant.first_operation[part + 1]))
        rest += operation == own ? 0 : choice_[operation].best;
      const Choice choice = choice_[own];
      const float other = choice.alternative == plant.arcs[arc] ? choice.second : choice.best;
      const float offer = minimum(rest, -other) + data_.value[arc] + bias_[place];
      work_.offer[place] = offer;
      bias_[place] += reinforcement * ((2 * logistic(offer - charge_[place])) - 1);
    }
    block_.sync();
  }

  /// A damped Newton step towards the prices at which the expected load just fills the machine.
  FABEVO_DEVICE Covariance adjust_prices() {
    // These keep the step finite once every arc is decided, and aim a little under the limits.
    constexpr Covariance kLeast{0.055F, 0, 0.1F};
    constexpr float kSpareSlots = 0.2F;
    constexpr float kSpareTime = 0.02F;
    Ints time(0);
    Ints slots(0);
    Ints time_squares(0);
    Ints products(0);
    Ints slot_squares(0);
    for (const Lanes arcs : Block::lanes(0, count_)) {
      const Floats taken = logistic(profit(arcs));
      const Floats variance = taken - (taken * taken);
      const Floats its_time = arcs.load(data_.time + first_);
      const Floats its_slots = arcs.load(data_.slots + first_);
      time = time + fixed_point(arcs.active(), taken * its_time);
      slots = slots + fixed_point(arcs.active(), taken * its_slots);
      time_squares = time_squares + fixed_point(arcs.active(), variance * its_time * its_time);
      products = products + fixed_point(arcs.active(), variance * its_time * its_slots);
      slot_squares = slot_squares + fixed_point(arcs.active(), variance * its_slots * its_slots);
    }
    const CoarsePlant& coarse = data_.plant.coarse;
    const float over_time =
        total(time) + kSpareTime - (to_float(coarse.machine_time[machine_]) / data_.mean_time);
    const float over_slots = total(slots) + kSpareSlots -
                             (to_float(coarse.machine_slots[machine_]) / to_float(data_.row_slots));
    const Covariance load{kLeast.time + total(time_squares), total(products),
                          kLeast.slots + total(slot_squares)};
    Multipliers step{((load.slots * over_time) - (load.both * over_slots)) / load.determinant(),
                     ((load.time * over_slots) - (load.both * over_time)) / load.determinant()};
    if (prices_.slot <= 0 && step.slot < 0) {
      step = {over_time / load.time, 0};
    } else if ((prices_.time <= 0 && step.time < 0) ||
               (prices_.time >= data_.overtime_cost && step.time > 0)) {
      step = {0, over_slots / load.slots};
    }
    // The price of a mean arc moves by about one temperature at most.
    const float length =
        temperature_ / maximum(maximum(std::fabs(step.time), 1.5F * std::fabs(step.slot)), 1.0F);
    prices_ = {minimum(maximum(prices_.time + (length * step.time), 0.0F), data_.overtime_cost),
               maximum(prices_.slot + (length * step.slot), 0.0F)};
    return load;
  }

  /// Lists the least decided arcs, and returns how many. Returns kNone if the others are too
  /// undecided for the tables to tell much.
  FABEVO_DEVICE u32 list_undecided() {
    for (const Lanes arcs : Block::lanes(0, count_)) {
      const Floats gain = profit(arcs);
      const Floats cost =
          minimum(maximum(gain, broadcast(0.0F) - gain), broadcast(float{kDecided}));
      const Ints key =
          (to_int(cost * float{Table::kCostsPerValue}) << int{MessageData::kPlaceBits}) |
          arcs.index();
      const Mask may_enter =
          cost < float{kDecided} && arcs.load(data_.shift + first_) != i32{Table::kNoShift};
      arcs.store_all(work_.key, select(arcs.active() && may_enter, key, broadcast(i32{kNoKey})));
    }
    u32 listed = 0;
    i32 last = -1;
    for (; listed < Table::kMaxArcs; ++listed) {
      Ints least(i32{kNoKey});
      for (const Lanes arcs : Block::lanes(0, count_)) {
        const Ints key = arcs.load(work_.key);
        least = select(broadcast(last) < key, minimum(key, least), least);
      }
      last = block_.min(least);
      if (last == kNoKey) return listed;
      Block::once([&] { work_.undecided[listed] = last; });
    }
    Ints flips(0);
    for (const Lanes arcs : Block::lanes(0, count_)) {
      const Ints key = arcs.load(work_.key);
      flips = flips + fixed_point(broadcast(last) < key,
                                  odds(to_float(key >> int{MessageData::kPlaceBits}) *
                                       (-1 / Table::kCostsPerValue)));
    }
    return total(flips) > kMaxFlipsOutside ? kNone : listed;
  }

  /// Takes the load of the other arcs for a normal variate.
  FABEVO_DEVICE void fit_by_normal_approximation(const Covariance& load) {
    constexpr float kMinRest = 0.2F;  // Of the variance, once the arc's own is taken out.
    for (const Lanes arcs : Block::lanes(0, count_)) {
      const Floats taken = logistic(profit(arcs));
      const Floats time = arcs.load(data_.time + first_);
      const Floats slots = arcs.load(data_.slots + first_);
      // The square of the arc's Mahalanobis length.
      const Floats length = prices_.slot > 0
                                ? ((time * time * load.slots) - (time * slots * (2 * load.both)) +
                                   (slots * slots * load.time)) /
                                      load.determinant()
                                : time * time / load.time;
      const Floats rest = broadcast(1.0F) - ((taken - (taken * taken)) * length);
      arcs.store_all(work_.fit, (taken - 0.5F) * length * temperature_ /
                                    maximum(rest, broadcast(float{kMinRest})));
    }
  }

  [[nodiscard]] FABEVO_DEVICE i32* table(u32 number) const {
    return work_.tables + Table::kOrigin + (std::size_t{number} * Table::kCells);
  }

  [[nodiscard]] FABEVO_DEVICE Flip flip_of(i32 key) const {
    const auto place = static_cast<u32>(key & kPlaceMask);
    const i32 sign = work_.offer[place] - price(place) > 0 ? -1 : 1;
    return {place, sign, sign * data_.shift[first_ + place], key >> MessageData::kPlaceBits};
  }

  /// The cost of leaving `left` of a resource unused, or of lacking it.
  [[nodiscard]] FABEVO_DEVICE static Ints waste(Floats left, float price, float cost_of_lack) {
    constexpr float kMaxWaste = 1e4F;
    const Floats lack =
        cost_of_lack == -kUnusable ? broadcast(float{kOverload}) : left * (price - cost_of_lack);
    return to_int(minimum(select(left < 0.0F, lack, left * price), broadcast(float{kMaxWaste})) *
                  float{Table::kCostsPerValue});
  }

  /// Table k holds, for each change of load so far, the least cost of the flips from k on and of
  /// what they waste.
  FABEVO_DEVICE void fill_backward_tables(u32 undecided) {
    const CoarsePlant& coarse = data_.plant.coarse;
    Ints time(0);
    Ints slots(0);
    for (const Lanes arcs : Block::lanes(0, count_)) {
      const Mask taken = arcs.active() && broadcast(0.0F) < profit(arcs);
      time = time + select(taken, arcs.load(coarse.time + first_), broadcast(0));
      slots = slots + select(taken, arcs.load(coarse.slots + first_), broadcast(0));
    }
    const float spare_time = to_float(coarse.machine_time[machine_] - block_.sum(time));
    const float spare_slots = to_float(coarse.machine_slots[machine_] - block_.sum(slots));
    i32* const last = table(undecided);
    for (const Lanes columns : Block::lanes(0, Table::kColumns)) {
      const Floats added =
          to_float(columns.index() - i32{Table::kMaxColumnShift}) * to_float(data_.column_time);
      columns.store_all(last, waste((broadcast(spare_time) - added) / data_.mean_time, prices_.time,
                                    data_.overtime_cost));
    }
    // The first row holds the waste of time until it is the last to be written.
    for (i32 row = Table::kRows; row-- > 0;) {
      const float left =
          (spare_slots / to_float(data_.row_slots)) - to_float(row - Table::kMaxRowShift);
      const Ints of_slots = waste(left, prices_.slot, -kUnusable);
      for (const Lanes columns : Block::lanes(0, Table::kColumns)) {
        columns.store_all(last + (std::ptrdiff_t{row} * Table::kPitch),
                          columns.load(last) + of_slots);
      }
    }
    block_.sync();
    for (u32 k = undecided; k-- > 0;) {
      const Flip flip = flip_of(work_.undecided[k]);
      const i32* const from = table(k + 1);
      i32* const to = table(k);
      for (const Lanes columns : Block::lanes(0, Table::kColumns)) {
        FABEVO_UNROLL
        for (i32 row = 0; row < Table::kRows * Table::kPitch; row += Table::kPitch) {
          columns.store_all(to + row, minimum(columns.load(from + row),
                                              columns.load(from + row + flip.shift) + flip.cost));
        }
      }
      block_.sync();
    }
  }

  /// An arc outside the tables is flipped before them all. For one inside, a forward table holds
  /// the least cost of each change of load by the flips before it.
  FABEVO_DEVICE void fit_by_tables(u32 undecided) {
    const i32* const origin = table(0) + Table::kOrigin;
    for (const u32 place : Block::indices(count_)) {
      const Flip flip = flip_of(static_cast<i32>(place));
      const bool is_inside = data_.shift[first_ + place] != Table::kNoShift;
      work_.fit[place] = fit_of(flip, origin[0], origin[is_inside ? flip.shift : 0]);
    }
    i32* before = table(Table::kMaxArcs + 1);
    i32* after = table(Table::kMaxArcs + 2);
    for (const Lanes columns : Block::lanes(0, Table::kColumns)) {
      FABEVO_UNROLL
      for (i32 row = 0; row < Table::kRows * Table::kPitch; row += Table::kPitch) {
        columns.store_all(before + row, select(columns.index() == Table::kOrigin - row,
                                               broadcast(0), broadcast(i32{Table::kInfinite})));
      }
    }
    block_.sync();
    for (u32 k = 0; k < undecided; ++k) {
      const Flip flip = flip_of(work_.undecided[k]);
      const i32* const rest = table(k + 1);
      Ints kept(i32{Table::kInfinite});
      Ints flipped(i32{Table::kInfinite});
      for (const Lanes columns : Block::lanes(0, Table::kColumns)) {
        FABEVO_UNROLL
        for (i32 row = 0; row < Table::kRows * Table::kPitch; row += Table::kPitch) {
          const Ints without = columns.load(before + row);
          const Ints with = columns.load(before + row - flip.shift);
          const Ints onward = columns.load(rest + row);
          kept = minimum(kept, without + onward);
          flipped = minimum(flipped, with + onward);
          columns.store_all(after + row, minimum(without, with + flip.cost));
        }
      }
      const i32 least_kept = block_.min(kept);
      const float fit = fit_of(flip, least_kept, block_.min(flipped));
      Block::once([&] { work_.fit[flip.place] = fit; });
      i32* const older = before;
      before = after;
      after = older;
    }
  }

  FABEVO_DEVICE static float fit_of(const Flip& flip, i32 kept, i32 flipped) {
    return to_float(flip.sign * (kept - flipped)) / Table::kCostsPerValue;
  }

  FABEVO_DEVICE void send_charges() {
    block_.sync();
    const float most = kMaxFit * temperature_;
    for (const u32 place : Block::indices(count_)) {
      const float charge =
          maximum(price(place) - minimum(maximum(work_.fit[place], -most), most), 0.0F);
      charge_[place] += (1 - kDamping) * (charge - charge_[place]);
    }
    Block::once([&] { *stored_prices_ = prices_; });
  }

  Block& block_;
  const MessageData& data_;
  const MachineWorkspace& work_;
  u32 machine_;
  u32 first_;  // Its first arc.
  u32 count_;
  const Choice* choice_;  // Per operation.
  float* charge_;         // Per arc of the machine.
  float* bias_;
  Multipliers* stored_prices_;
  Multipliers prices_;
  float temperature_ = 1;
};

/// A block for each machine of each replica takes the offers, and sends the charges.
struct ChargeArcs {
  using Team = Block;

  MessageData data;
  Beliefs beliefs;
  SlotWorkspaces<MachineWorkspace> workspaces;
  MessageRound round;

  FABEVO_FLAT FABEVO_DEVICE void operator()(Block& block, u32 task, u32 slot) const {
    FABEVO_MARK("step");
    const MachineWorkspace work = workspaces.of(slot, data);
    MachineMessages(block, data, beliefs, work, task).update(round);
  }
};

/// A thread for each arc of each replica gives it its Lagrangian price, and a bias at random. Every
/// other replica is also drawn towards a plan, and so searches near it.
struct StartBeliefs {
  MessageData data;
  Beliefs beliefs;
  u64 key;
  const Word* plan;
  u32 run;  ///< The first run has no plan worth going near. Later ones draw other replicas in turn.

  FABEVO_DEVICE void operator()(u32 task) const {
    constexpr float kNoise = 0.25F;
    constexpr float kPull = 0.5F;
    const Data& plant = data.plant;
    const u32 arc = task % plant.alternatives;
    const Multipliers prices = data.first_prices[plant.coarse.machine[arc]];
    beliefs.charge[task] = (data.time[arc] * prices.time) + (data.slots[arc] * prices.slot);
    const bool is_drawn = run != 0 && (run + (task / plant.alternatives)) % 2 == 1;
    const bool is_taken = Data::selected(plan, plant.coarse.part[arc]) &&
                          plant.route(plan, data.operation[arc]) == plant.arcs[arc];
    beliefs.bias[task] =
        SplitMix64(key + task).between(-kNoise, kNoise) + (is_drawn && is_taken ? kPull : 0);
  }
};

/// A thread for each machine of each replica gives it its first prices.
struct StartPrices {
  MessageData data;
  Beliefs beliefs;

  FABEVO_DEVICE void operator()(u32 task) const {
    beliefs.prices[task] = data.first_prices[task % data.plant.machines];
  }
};

/// A thread for each cell of each slot's tables makes it infinite, as those around a table stay.
struct ClearTables {
  MessageData data;
  SlotWorkspaces<MachineWorkspace> workspaces;

  FABEVO_DEVICE void operator()(u32 task) const {
    workspaces.of(task / KnapsackTable::kAllCells, data).tables[task % KnapsackTable::kAllCells] =
        KnapsackTable::kInfinite;
  }
};

}  // namespace fabevo::loading::FABEVO_WARP
