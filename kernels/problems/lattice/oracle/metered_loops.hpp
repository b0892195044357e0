#pragma once

#include <span>
#include <utility>

#include "kernels/common/backend_meter.hpp"
#include "kernels/common/sums.hpp"
#include "kernels/problems/lattice/oracle/clients.hpp"
#include "kernels/problems/lattice/oracle/launch_shapes.hpp"

namespace fabevo::lattice {

/// The loops of the oracle (clients.hpp), counted as a GPU would run them. A call is each wait for
/// the device, and its warps are those of the widest loop since the last wait.
template <class Loops>
class MeteredLoops : public Loops {
 public:
  /// `meter` may be null.
  template <class Device>
  MeteredLoops(Device&& device, BackendMeter* meter)
      : Loops(std::forward<Device>(device)), meter_(meter) {}

  /// Counts the time for which the result lives as the back end's.
  [[nodiscard]] BackendMeter::Timer timer() const { return BackendMeter::Timer(meter_); }

  template <class T>
  void write(T* to, std::span<const T> from) {
    count_wait();
    Loops::write(to, from);
  }

  template <class T>
  void read(std::span<T> to, const T* from) {
    count_wait();
    Loops::read(to, from);
  }

  template <class Body>
  void for_each(u32 count, const Body& body) {
    count_threads(count);
    Loops::for_each(count, body);
  }

  template <class Body>
  void for_each_warp(u32 count, const Body& body) {
    widest_ = hd::max(widest_, count);
    Loops::for_each_warp(count, body);
  }

  template <class Term>
  void sum_each(u32 count, const Term& term, Sums* total) {
    count_threads(count);
    Loops::sum_each(count, term, total);
  }

  template <class Key>
  void list_least(u32 count, const Key& key, u32 wanted, u32* list) {
    count_threads(count);
    Loops::list_least(count, key, wanted, list);
  }

  template <class Term>
  u128 sum(u32 count, const Term& term) {
    count_threads(count);
    if (count != 0) count_wait();
    return Loops::sum(count, term);
  }

  template <class Item>
  u32 select(u32 count, const Item& item, u32* list) {
    count_threads(count);
    if (count != 0) count_wait();
    return Loops::select(count, item, list);
  }

  template <class Key>
  void sort(u32* list, u32 count, const Key& key) {
    count_threads(count);
    Loops::sort(list, count, key);
  }

  template <class Term>
  void scan(u32 count, const Term& term, u64* sums) {
    count_threads(count);
    Loops::scan(count, term, sums);
  }

  bool sum_bidders(const Data& data, const Clients& clients, ViewList list, BidderSums* sums,
                   const StopToken& stop) {
    count_launches(data, list,
                   [&](u32 views) { return views * slices_per_view(data, views, kResidentWarps); });
    return Loops::sum_bidders(data, clients, list, sums, stop);
  }

  template <class Visit>
  void for_each_bidder(const Data& data, const Bids& bids, ViewList list, const Visit& visit) {
    count_launches(data, list, [&](u32 /*views*/) { return data.subset_index.blocks; });
    Loops::for_each_bidder(data, bids, list, visit);
  }

  void list_bidders(const Data& data, const Bids& bids, ViewList list, const Arcs& arcs) {
    count_launches(data, list, [](u32 views) { return views; });
    Loops::list_bidders(data, bids, list, arcs);
  }

 private:
  /// Views are sliced to fit the device, so the counts are for one of this size: a large GPU.
  static constexpr u32 kResidentWarps = 8192;

  void count_threads(u32 threads) { widest_ = hd::max(widest_, divide_up(threads, kWarpSize)); }

  template <class Warps>
  void count_launches(const Data& data, ViewList list, Warps warps_for) {
    const u32 most = views_per_launch(data);
    for (u32 first = 0; first < list.count; first += most) {
      if (first != 0) count_wait();
      widest_ = hd::max(widest_, warps_for(hd::min(most, list.count - first)));
    }
  }

  void count_wait() {
    if (meter_ != nullptr) meter_->count_call(widest_);
    widest_ = 0;
  }

  BackendMeter* meter_;
  u32 widest_ = 0;  // In warps, since the last wait.
};

}  // namespace fabevo::lattice
