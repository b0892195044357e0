#pragma once

#include "kernels/common/arena.hpp"
#include "kernels/common/team.hpp"
#include "kernels/partition/data.hpp"

namespace fabevo::partition {

/// Every array has an entry for each item, or for each label.
struct Workspace {
  template <class Data>
  FABEVO_HD Workspace(const Data& data, Arena& arena)
      : anneal(arena.take<Anneal>(1)),
        group(arena.take<Group>(data.items.count)),
        worth(arena.take<Worth>(data.items.count)),
        own(arena.take<Ties>(data.items.count)),
        surveyed(arena.take<Ties>(data.items.count)),
        label(arena.take<u32>(data.items.count)),
        order(arena.take<u32>(data.items.count)),
        place(arena.take<u32>(data.items.count)),
        list(arena.take<u32>(data.items.count)) {}

  Anneal* anneal;  ///< Just one. Here it spares a GPU thread a dozen registers.
  Group* group;
  Worth* worth;
  Ties* own;       ///< Per item: its ties to the rest of its group.
  Ties* surveyed;  ///< Per label: the ties to that group of the item last surveyed.
  u32* label;      ///< Per item.
  u32* order;      ///< The labels, those in use first.
  u32* place;      ///< Per label: where it is in `order`.
  u32* list;       ///< Scratch.
};

/// A partition under change, with the sums that price a move.
template <class Team, class Data>
class Groups {
 public:
  FABEVO_HD Groups(Team& team, const Data& data, const Workspace& work)
      : team_(team), data_(data), items_(data.items), work_(work) {}

  FABEVO_HD void load(const Word* genome) {
    team_.sync();
    team_.for_each(items_.count, [&](u32 i) {
      work_.label[i] = genome[i];
      work_.group[i] = {};
      work_.place[i] = kNone;
    });
    // For now, place and list chain the members of each group.
    team_.single([&] {
      for (u32 item = 0; item < items_.count; ++item) {
        work_.list[item] = work_.place[label(item)];
        work_.place[label(item)] = item;
      }
    });
    team_.for_each(items_.count, [&](u32 item) { enter(item); });
    team_.sync();
    count_ = list_labels(0, true);
    list_labels(count_, false);
    i64 whole = 0;
    i64 fine = 0;
    team_.for_each(items_.count, [&](u32 i) {
      work_.worth[i] = data_.worth(work_.group[i]);
      whole += work_.worth[i].whole;
      fine += work_.worth[i].fine;
    });
    whole_ = team_.sum(whole);
    fine_ = team_.sum(fine);
  }

  /// Writes the partition with each group labelled by its first member.
  FABEVO_HD void store(Word* genome) const {
    team_.single([&] {
      for (u32 item = items_.count; item-- > 0;) work_.list[label(item)] = item;
    });
    team_.for_each(items_.count, [&](u32 item) { genome[item] = work_.list[label(item)]; });
    team_.sync();
  }

  [[nodiscard]] FABEVO_HD u32 count() const { return count_; }
  [[nodiscard]] FABEVO_HD u32 label(u32 item) const { return work_.label[item]; }
  /// The labels in use, then, at count(), a free one if there is any.
  [[nodiscard]] FABEVO_HD u32 label_at(u32 place) const { return work_.order[place]; }
  [[nodiscard]] FABEVO_HD i64 whole() const { return whole_; }

  /// The score, if no group is too large and there are not too many.
  [[nodiscard]] FABEVO_HD Score score_within_limits() const { return data_.score(whole_, fine_); }

  [[nodiscard]] FABEVO_HD Score score() const {
    u32 excess = 0;
    team_.for_each(count_, [&](u32 place) {
      excess += greater(work_.group[label_at(place)].size, items_.max_size) - items_.max_size;
    });
    Score score = score_within_limits();
    score.violation += team_.sum(excess) + greater(count_, items_.max_groups) - items_.max_groups;
    return score;
  }

  /// Fills work.surveyed, with pairs only if `with_pairs`, and lists the item's fellows in
  /// work.list. Returns how many those are.
  FABEVO_HD u32 survey(u32 item, bool with_pairs) {
    team_.for_each(lesser(count_ + 1, items_.count),
                   [&](u32 place) { work_.surveyed[label_at(place)] = {}; });
    team_.sync();
    // Copies, which the compiler can see that no store below changes.
    const u32* labels = work_.label;
    Ties* surveyed = work_.surveyed;
    const i64* pairs = &items_.pair[std::size_t{item} * items_.count];
    if (with_pairs) {
      team_.for_each(items_.count,
                     [&](u32 other) { team_.add(&surveyed[labels[other]].pairs, pairs[other]); });
    }
    for (u32 kind = 0; kind < 2 && items_.family != nullptr; ++kind) {
      const Stretch family = items_.family[(kind * items_.count) + item];
      const u32* kin = items_.by_family + family.first;
      team_.for_each(family.count,
                     [&](u32 i) { team_.add(&surveyed[labels[kin[i]]].kin, 1U << (16 * kind)); });
    }
    const u32 home = labels[item];
    return list_where([=](u32 other) { return labels[other] == home && other != item; });
  }

  /// Lists in work.list the items for which `keep` holds.
  template <class Keep>
  FABEVO_HD u32 list_where(Keep keep) {
    return team_.pack(items_.count, keep,
                      [list = work_.list](u32 item, u32 number) { list[number] = item; });
  }

  FABEVO_HD void move(u32 item, u32 to) {
    const u32 from = label(item);
    const Ties old_ties = work_.own[item];
    Ties ties;
    team_.sync();
    team_.for_each(items_.count, [&](u32 other) {
      const bool joined = label(other) == to;
      if ((!joined && label(other) != from) || other == item) return;
      const Ties tie{items_.pair_of(item, other), items_.kinship(item, other)};
      work_.own[other].pairs += joined ? tie.pairs : -tie.pairs;
      work_.own[other].kin += joined ? tie.kin : -tie.kin;
      if (joined) ties = {ties.pairs + tie.pairs, ties.kin + tie.kin};
    });
    ties = {team_.sum(ties.pairs), team_.sum(ties.kin)};
    replace(to, work_.group[to].changed(items_, item, ties, 1));
    replace(from, work_.group[from].changed(items_, item, old_ties, -1));
    team_.single([&] {
      work_.label[item] = to;
      work_.own[item] = ties;
    });
  }

 private:
  FABEVO_HD void enter(u32 item) {
    Ties ties;
    ByKind earlier_kin = 0;
    for (u32 other = work_.place[label(item)]; other != kNone; other = work_.list[other]) {
      if (other == item) continue;
      ties = {ties.pairs + items_.pair_of(item, other), ties.kin + items_.kinship(item, other)};
      earlier_kin += other < item ? items_.kinship(item, other) : 0;
    }
    work_.own[item] = ties;
    Group& group = work_.group[label(item)];
    team_.add(&group.pairs, ties.pairs + items_.pair_of(item, item));
    team_.add(&group.load, items_.load[item]);
    team_.add(&group.size, 1U);
    team_.add(&group.families, zero_halves(earlier_kin));
  }

  FABEVO_HD u32 list_labels(u32 first, bool in_use) {
    return team_.pack(
        items_.count, [&](u32 i) { return (work_.group[i].size != 0) == in_use; },
        [&](u32 i, u32 number) { put(i, first + number); });
  }

  FABEVO_HD void put(u32 group_label, u32 place) const {
    work_.order[place] = group_label;
    work_.place[group_label] = place;
  }

  FABEVO_HD void replace(u32 group_label, const Group& group) {
    const Worth worth = data_.worth(group);
    whole_ += worth.whole - work_.worth[group_label].whole;
    fine_ += worth.fine - work_.worth[group_label].fine;
    u32 place = work_.place[group_label];
    if (place >= count_) place = count_++;
    if (group.size == 0) place = --count_;
    team_.single([&] {
      work_.group[group_label] = group;
      work_.worth[group_label] = worth;
      put(label_at(place), work_.place[group_label]);
      put(group_label, place);
    });
  }

  Team& team_;
  const Data& data_;
  const Items& items_;
  const Workspace& work_;
  u32 count_ = 0;
  i64 whole_ = 0;
  i64 fine_ = 0;
};

template <class Team, class Data>
FABEVO_HD Score evaluate(Team& team, const Data& data, const Workspace& work, const Word* genome) {
  Groups groups(team, data, work);
  groups.load(genome);
  return groups.score();
}

}  // namespace fabevo::partition
