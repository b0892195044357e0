// The permutation flow shop: every job visits the machines in turn, and all keep one order of jobs.
struct FlowShop {
  using Move = fabevo::Insert;
  fabevo::Array<int> minutes;  // By machine and job, for at most 32 machines.

  int evaluate(auto order) const {  // When the last job is done.
    int free_at[32] = {};
    int done = 0;
    for (const int job : order) {
      done = 0;
      for (int m = 0; m < minutes.rows; ++m)
        free_at[m] = done = std::max(done, free_at[m]) + minutes(m, job);
    }
    return done;
  }
};
