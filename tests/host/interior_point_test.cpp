// The interior point method and its factorizations, on systems whose solutions are known.
#include "host/milp/interior_point.hpp"

#include <gmock/gmock.h>

#include "host/milp/cholesky.hpp"
#include "kernels/common/random.hpp"

namespace fabevo::milp {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

TEST(Cholesky, FindsTheSolutionThatTheRightHandSideWasMadeFrom) {
  Random random(1, RngStream::kSetUp);
  for (const auto& [size, width] :
       {std::pair<std::size_t, std::size_t>{1, 0}, {7, 2}, {150, 149}}) {
    DenseCholesky dense(size);
    BandCholesky band(size, width);
    std::vector<double> solution(size);
    std::vector<double> side(size);
    for (double& value : solution) value = random.between(-1, 1);
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = i - std::min(i, width); j <= i; ++j) {
        const double entry =
            i == j ? (2.0 * static_cast<double>(width)) + 1 : random.between(-1, 1);
        band.at(i, j) = dense.row(j)[i] = entry;
        side[i] += entry * solution[j];
        if (i != j) side[j] += entry * solution[i];
      }
    }
    std::vector<long double> long_side(side.begin(), side.end());
    ASSERT_TRUE(dense.factor([] { return true; }));
    dense.solve(side);
    EXPECT_THAT(side, Pointwise(DoubleNear(1e-12), solution));
    band.factor();
    band.solve(long_side);
    EXPECT_THAT(std::vector<double>(long_side.begin(), long_side.end()),
                Pointwise(DoubleNear(1e-12), solution));
  }
}

TEST(Cholesky, GivesADependentRowZero) {
  DenseCholesky twice(2);
  twice.row(0)[0] = twice.row(0)[1] = twice.row(1)[1] = 4;
  ASSERT_TRUE(twice.factor([] { return true; }));
  std::vector<double> side{8, 8};
  twice.solve(side);
  EXPECT_THAT(side, Pointwise(DoubleNear(1e-12), {2, 0}));
}

class DenseEquations final : public NormalEquations {
 public:
  explicit DenseEquations(const LinearModel& model) : model_(model), matrix_(model.rows().size()) {}

  bool factor(std::span<const double> weights, const StopToken& /*stop*/) override {
    matrix_.clear();
    for (std::size_t i = 0; i < model_.rows().size(); ++i) {
      for (std::size_t j = i; j < model_.rows().size(); ++j) {
        for (const Term& left : model_.terms(i)) {
          for (const Term& right : model_.terms(j)) {
            if (left.column == right.column)
              matrix_.row(i)[j] += left.factor * right.factor * weights[left.column];
          }
        }
      }
    }
    return matrix_.factor([] { return true; });
  }

  void solve(std::span<double> side) const override { matrix_.solve(side); }

 private:
  const LinearModel& model_;
  DenseCholesky matrix_;
};

TEST(InteriorPoint, ReachesAVertexAndItsDuals) {
  // Maximize 3x + 5y with x <= 4, 2y <= 12 and 3x + 2y <= 18. The optimum is 36, at (2, 6).
  LinearModel model;
  const int x = model.add_column({0, 4, -3});
  const int y = model.add_column({0, kInfinity, -5});
  model.add_row(12, 12, std::vector<Term>{{y, 2}, {model.add_column({0, kInfinity}), 1}});
  model.add_row(18, 18, std::vector<Term>{{x, 3}, {y, 2}, {model.add_column({0, kInfinity}), 1}});
  DenseEquations equations(model);
  InteriorPoint point(model, equations);
  for (int step = 0; step < 20 && point.error() > 1e-10; ++step)
    ASSERT_TRUE(point.step(StopToken()));
  EXPECT_NEAR(point.cost(), -36, 1e-8);
  EXPECT_THAT(point.values(), Pointwise(DoubleNear(1e-8), {2, 6, 0, 0}));
  EXPECT_THAT(point.duals(), Pointwise(DoubleNear(1e-8), {-1.5, -1.0}));
}

}  // namespace
}  // namespace fabevo::milp
