#pragma once

#include "kernels/common/random.hpp"
#include "kernels/loading/shop.hpp"

namespace fabevo::loading {

/// One proposed move: a chain of links, each of which reroutes an operation, or selects or drops a
/// part. The first is drawn at random, and each later one sees to the machine that has come off
/// worst so far. So a swap is two reroutes, and an ejection is a selection and a drop.
///
/// Pricing a chain changes nothing, so the members of a team can price many at once.
class Chain {
 public:
  FABEVO_HD Chain(const Data& data, const Shop& shop, Dice dice)
      : data_(data), shop_(shop), dice_(dice) {}

  /// Grows the chain until it pays, and says whether it did. With `commit`, it then makes the move.
  FABEVO_HD bool attempt(float temperature, bool commit) {
    const auto luck = static_cast<float>(exponential(dice_.bits()));
    const float reach = kReach * temperature * (luck + 0.5F);
    u32 way = dice_.below(data_.alternatives);
    bool leave = false;
    while (link(way, leave, reach, commit)) {
      const float change = change_ + pool_change();
      if (change < temperature * luck) {
        if (commit) apply();
        return true;
      }
      if (links_ == kMostLinks || touched_ == 0 || change > kHopelessSteps * data_.advice.step)
        return false;
      if (!choose_next(way, leave)) return false;
    }
    return false;
  }

 private:
  static constexpr u32 kMostLinks = 4;
  /// How far past what the temperature allows a link's loss against the bound may go.
  static constexpr float kReach = 3.5F;
  /// A chain that has lost this many typical operations is given up.
  static constexpr float kHopelessSteps = 8;
  /// How often a crowded machine sheds an operation, rather than its whole part.
  static constexpr u32 kLeavesIn16 = 11;
  /// Machines beyond these are priced as if no other link had touched them.
  static constexpr u32 kMostTouched = 12;

  struct Touch {
    Room left;
    float cost;
    float first_cost;
    u32 machine;
  };

  struct Link {
    u32 part;
    u32 way;  // kNone to select or drop the part.
  };

  /// Takes an alternative or, if the plan has it, gives it up. False if that is not worth pricing.
  FABEVO_HD bool link(u32 way, bool leave, float reach, bool commit) {
    const u32 operation = data_.operation_of[way];
    const u32 part = data_.part_of[operation];
    for (u32 i = 0; i < links_; ++i) {
      if (link_[i].part == part) return false;
    }
    const bool selected = Data::selected(shop_.plan, part);
    const u32 current = data_.route(shop_.plan, operation);
    const bool drop = selected && way == current && !leave;
    if (leave) way = cheapest(operation, current);
    if (way == kNone || (drop ? data_.advice.profit[part] : data_.advice.regret[way]) > reach)
      return false;

    const bool reroute = selected && !drop;
    link_[links_++] = {part, reroute ? way : kNone};
    if (reroute) {
      book(current, -1);
      book(way, 1);
      return true;
    }
    change_ += static_cast<float>(data_.batch_weight) *
               static_cast<float>(drop ? data_.batch[part] : -data_.batch[part]);
    for (u32 step = data_.first_operation[part]; step < data_.first_operation[part + 1]; ++step) {
      u32 taken = way;
      if (step != operation) taken = drop ? data_.route(shop_.plan, step) : cheapest(step, kNone);
      book(taken, drop ? -1 : 1);
      if (commit) shop_.plan[data_.parts + step] = taken - data_.first_alternative[step];
    }
    return true;
  }

  FABEVO_HD bool choose_next(u32& way, bool& leave) {
    u32 worst = 0;
    for (u32 i = 1; i < touched_; ++i) {
      if (touch_[i].cost - touch_[i].first_cost > touch_[worst].cost - touch_[worst].first_cost)
        worst = i;
    }
    const Touch& touch = touch_[worst];
    const i64 time_left = data_.overtime == Overtime::kPooled ? pool() - time_ : touch.left.time;
    const bool crowded = time_left < 0 || touch.left.slots < 0;
    const u32 edge = data_.first_use[touch.machine] + shop_.busy[touch.machine];
    const u32 begin = crowded ? data_.first_use[touch.machine] : edge;
    const u32 end = crowded ? edge : data_.first_use[touch.machine + 1];
    if (begin == end) return false;
    way = shop_.order[begin + dice_.below(end - begin)];
    const u32 operation = data_.operation_of[way];
    const bool flexible =
        data_.first_alternative[operation + 1] - data_.first_alternative[operation] > 1;
    leave = crowded && flexible && dice_.below(16) < kLeavesIn16;
    return true;
  }

  [[nodiscard]] FABEVO_HD u32 find(u32 machine) const {
    if (((touched_bits_ >> (machine % 64)) & 1U) == 0) return touched_;
    u32 i = 0;
    while (i < touched_ && touch_[i].machine != machine) ++i;
    return i;
  }

  /// The operation's alternative, other than `barred`, that costs least as the chain stands.
  [[nodiscard]] FABEVO_HD u32 cheapest(u32 operation, u32 barred) const {
    const u32 begin = data_.first_alternative[operation];
    const u32 end = data_.first_alternative[operation + 1];
    if (end - begin == 1) return begin == barred ? kNone : begin;
    u32 best = kNone;
    float least = 0;
    for (u32 way = begin; way < end; ++way) {
      if (way == barred) continue;
      const Alternative option = data_.alternative[way];
      const u32 i = find(option.machine);
      const Room left = i < touched_ ? touch_[i].left : shop_.left[option.machine];
      const Tariff tariff = shop_.tariff[option.machine];
      const float cost =
          tariff.cost({left.time - option.time, left.slots - option.slots}) - tariff.cost(left);
      if (best == kNone || cost < least) {
        best = way;
        least = cost;
      }
    }
    return best;
  }

  FABEVO_HD void book(u32 way, i64 sign) {
    const Alternative taken = data_.alternative[way];
    const Tariff tariff = shop_.tariff[taken.machine];
    const u32 i = find(taken.machine);
    Touch& touch = touch_[i];
    if (i == touched_) {
      const float cost = tariff.cost(shop_.left[taken.machine]);
      touch = {shop_.left[taken.machine], cost, cost, taken.machine};
      touched_ = lesser(touched_ + 1, u32{kMostTouched});
      touched_bits_ |= u64{1} << (taken.machine % 64);
    }
    touch.left = {touch.left.time - (sign * taken.time), touch.left.slots - (sign * taken.slots)};
    const float cost = tariff.cost(touch.left);
    change_ += cost - touch.cost;
    touch.cost = cost;
    time_ += sign * taken.time;
  }

  [[nodiscard]] FABEVO_HD i64 pool() const { return shop_.totals->idle - shop_.totals->overtime; }

  [[nodiscard]] FABEVO_HD float pool_change() const {
    if (data_.overtime != Overtime::kPooled) return 0;
    const Slopes slopes = shop_.tariff[data_.machines].time;
    return slopes.cost(pool() - time_) - slopes.cost(pool());
  }

  FABEVO_HD void apply() const {
    for (u32 i = 0; i < links_; ++i) {
      link_[i].way == kNone ? shop_.toggle(data_, link_[i].part)
                            : shop_.reroute(data_, link_[i].way);
    }
  }

  const Data& data_;
  const Shop& shop_;
  Dice dice_;
  float change_ = 0;
  i64 time_ = 0;  // What the chain adds to all machines together.
  u32 links_ = 0;
  u32 touched_ = 0;
  u64 touched_bits_ = 0;  // A quick filter: a bit for each touched machine's number, modulo 64.
  // NOLINTBEGIN(*-avoid-c-arrays): device code cannot index a std::array.
  Link link_[kMostLinks];
  Touch touch_[kMostTouched + 1];
  // NOLINTEND(*-avoid-c-arrays)
};

}  // namespace fabevo::loading
