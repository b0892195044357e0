// Quadratic assignment: put each facility in a place of its own, for the least flow times distance.
struct AnyQap {
  using Move = fabevo::Swap;
  fabevo::Array<int> flow, distance;

  long evaluate(auto place) const {
    long cost = 0;
    for (int i = 0; i < place.size(); ++i) {
      for (int j = 0; j < place.size(); ++j)
        cost += long{flow(i, j)} * distance(place[i], place[j]);
    }
    return cost;
  }
};

// This delta needs symmetric matrices with zeros on their diagonals.
struct Qap : AnyQap {
  long delta(auto place, Move move) const {
    long change = 0;
    for (int k = 0; k < place.size(); ++k) {
      if (k == move.i || k == move.j) continue;
      change += long{flow(move.i, k) - flow(move.j, k)} *
                (distance(place[move.j], place[k]) - distance(place[move.i], place[k]));
    }
    return 2 * change;
  }
};
