// The multidimensional knapsack: take the most profitable items that keep within every limit.
struct AnyKnapsack {
  using Move = fabevo::Flip;
  fabevo::Array<int> profit, weight, limit;  // A weight is by limit and item.

  int room_under(int k, auto taken) const {
    int room = limit[k];
    for (int item = 0; item < taken.size(); ++item) room -= taken[item] * weight(k, item);
    return room;
  }

  fabevo::Cost evaluate(auto taken) const {
    int gain = 0;
    int excess = 0;
    for (int item = 0; item < taken.size(); ++item) gain += taken[item] * profit[item];
    for (int k = 0; k < limit.size(); ++k) excess += std::max(-room_under(k, taken), 0);
    return {-gain, excess};
  }
};

// The same with a delta, for at most 32 limits.
struct Knapsack : AnyKnapsack {
  struct Summary {
    int room[32];
  };

  Summary summarize(auto taken) const {
    Summary summary{};
    for (int k = 0; k < limit.size(); ++k) summary.room[k] = room_under(k, taken);
    return summary;
  }

  fabevo::Cost delta(auto taken, Move move, const Summary& summary) const {
    const int at_i = 1 - (2 * taken[move.i]);
    const int at_j = taken[move.i] - taken[move.j];
    int excess = 0;
    for (int k = 0; k < limit.size(); ++k) {
      const int added = (at_i * weight(k, move.i)) + (at_j * weight(k, move.j));
      excess += std::max(added - summary.room[k], 0) - std::max(-summary.room[k], 0);
    }
    return {-(at_i * profit[move.i]) - (at_j * profit[move.j]), excess};
  }
};
