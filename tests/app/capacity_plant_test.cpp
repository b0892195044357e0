// Kits, what-if rows, lateness, stock limits and lead times, on plants that were worked on paper.
#include <fmt/format.h>

#include "tests/support/program.hpp"

namespace fabevo::test {
namespace {

using testing::AllOf;
using testing::DoubleNear;
using testing::HasSubstr;
using testing::Not;
using testing::Pointwise;

auto near(const std::vector<double>& values) { return Pointwise(DoubleNear(1e-6), values); }

// Unless a test says otherwise, one machine makes 100 units in a period.
class Plant : public testing::Test {
 protected:
  Args job(const std::string& demand) {
    folder.write("demand.csv", demand);
    return {"capacity", folder.path()};
  }

  /// A fast pairing needs the kit, which has 4 hours, and a slow one does not.
  void add_kit() {
    folder.write("routes.csv",
                 "product,operation,machine,with,uph\nP,1,M,\"Turret,Kit\",10\nP,1,M,Gravity,5\n");
    folder.write("machines.csv",
                 "machine,count,hours,price\nM,1,10,100\nTurret,1,10,30\nGravity,1,10,20\n"
                 "Kit,1,4,1\n");
  }

  Folder folder{{"routes.csv", "product,operation,machine,uph\nP,1,M,10\nQ,1,M,10\n"},
                {"machines.csv", "machine,count,hours\nM,1,10\n"}};
};

TEST_F(Plant, AnOperationHoldsItsHandlerAndKit) {
  add_kit();
  // The kit's 4 hours make 40, and the tester's other 6 make 30.
  const Args plant = job("product,min,max\nP,0,100\n");
  const Outcome plan = solve(plant);
  EXPECT_NEAR(plan.objective(), 70, 1e-9);
  EXPECT_EQ(plan.texts("flows", "with"), (Args{"Turret,Kit", "Gravity"}));
  EXPECT_THAT(plan.numbers("machines", "load"), near({10, 4, 6, 4}));
  EXPECT_THAT(plan.numbers("machines", "shadow_price"), near({5, 0, 0, 5}));
  EXPECT_NEAR(solve(plant + Args{"--method", "ga"}).objective(), 70, 0.01);
  // All 100 need the fast pairing for 10 hours, which takes three kits.
  EXPECT_EQ(solve(plant + Args{"--buy", "max"}).objective(), 2);
  expect_refusal(plant + Args{"--evaluate", folder.write("plan.csv", "product,quantity\nP,75\n")},
                 {"hours short"}, 3);
}

TEST_F(Plant, AHeldTypeMustBeKnownAndNamedOnce) {
  const Args plant = job("product,min,max\nP,0,100\n");
  folder.write("routes.csv", "product,operation,machine,with,uph\nP,1,M,Kit,10\n");
  expect_refusal(plant, {"routes.csv", "'Kit'"});
  folder.write("routes.csv", "product,operation,machine,with,uph\nP,1,M,M,10\n");
  expect_refusal(plant, {"routes.csv", "'M'", "twice"});
}

TEST_F(Plant, ScenariosChangeMachinesAndRoutesAndAreNotAddedUp) {
  folder.write("machines.csv", "machine,scenario,count,hours\nM,,1,10\nM,more,2,10\nN,,1,10\n");
  folder.write("routes.csv",
               "product,operation,machine,scenario,uph\nP,1,M,,10\nP,1,N,qualified,3\n");
  const Outcome plan =
      solve(job("product,min,max\nP,0,500\n") + Args{"--report", folder.path("page.html")});
  EXPECT_THAT(plan.texts("scenarios", "scenario"),
              testing::UnorderedElementsAre("base", "more", "qualified"));
  EXPECT_THAT(plan.numbers("scenarios", "output"), testing::UnorderedElementsAre(100, 200, 130));
  const std::string page = folder.read("page.html");
  const std::size_t start = page.find("<h1");
  EXPECT_THAT(page.substr(start, page.find("</h1>") - start),
              AllOf(HasSubstr("100"), HasSubstr("200"), HasSubstr("130"), Not(HasSubstr("430"))));
}

TEST_F(Plant, ARouteChangesInOnePeriod) {
  folder.write("routes.csv", "product,operation,machine,period,uph\nP,1,M,,10\nP,1,M,2,4\n");
  const Outcome plan = solve(job("period,product,min,max,holding\n1,P,0,500,9\n2,P,0,500,9\n"));
  EXPECT_THAT(plan.numbers("products", "made"), near({100, 40}));
}

TEST_F(Plant, AFirmOrderShipsLateAtACost) {
  // Of the 250, 150 are owed after the first period and 50 after the second. That leaves room for
  // 50 of the third period's own.
  const Args plant =
      job("period,product,min,max,value,late\n1,P,250,250,3,1\n2,P,0,0,3,2\n3,P,0,90,3,\n");
  const Outcome plan = solve(plant + Args{"--out", folder.path("plan")});
  EXPECT_THAT(plan.numbers("products", "quantity"), near({100, 100, 100}));
  EXPECT_THAT(plan.numbers("products", "backlog"), near({150, 50, 0}));
  EXPECT_NEAR(plan.objective(), (3 * 300) - 150 - (2 * 50), 1e-6);
  EXPECT_NEAR(solve(plant + Args{"--evaluate", folder.path("plan")}).objective(), 650, 1e-6);
  expect_refusal(job("period,product,min,max,late\n1,P,250,250,1\n2,P,0,0,1\n"), {"5 hours short"},
                 3);
}

TEST_F(Plant, StockKeepsItsLimits) {
  // Only 30 can be built ahead, and 20 must be left at the end.
  const Outcome plan =
      solve(job("period,product,min,max,min_stock,max_stock\n1,P,0,0,,30\n2,P,0,500,20,\n"));
  EXPECT_THAT(plan.numbers("products", "stock"), near({30, 20}));
  EXPECT_NEAR(plan.objective(), 110, 1e-6);
  EXPECT_NEAR(solve(job("product,min,max,stock,min_stock\nP,0,500,5,20\n")).objective(), 85, 1e-9);
  expect_refusal(job("product,min,max,stock,max_stock\nP,0,10,50,30\n"), {"10 over its max_stock"},
                 3);
}

TEST_F(Plant, ABoughtMachineWorksOnceItHasArrived) {
  // The machine that there is makes 300 of the 700. A new one makes 300, or 100 if it is late.
  const Args buy =
      job("period,product,min,max\n1,P,0,0\n2,P,0,0\n3,P,0,700\n") + Args{"--buy", "max"};
  EXPECT_EQ(solve(buy).objective(), 2);
  folder.write("machines.csv", "machine,count,hours,arrives\nM,1,10,3\n");
  const Outcome late = solve(buy);
  EXPECT_EQ(late.objective(), 4);
  EXPECT_THAT(late.numbers("machines", "hours"), near({10, 10, 50}));
}

TEST_F(Plant, PeriodsHaveBottlenecksAndShortages) {
  const Args plant =
      job("period,product,min,max,value\nW1,P,0,60,5\nW1,Q,0,150,2\nW2,P,0,60,5\nW2,Q,0,60,2\n");
  const Outcome plan = solve(plant);
  // An hour makes 10 of Q, and one more machine makes all the 130 of Q that are short.
  EXPECT_THAT(plan.numbers("machines", "shadow_price"), near({20, 20}));
  EXPECT_THAT(plan.numbers("bottlenecks", "one_more_adds"), near({240}));
  EXPECT_EQ(plan.texts("shortages", "product"), Args{"Q"});
  EXPECT_EQ(plan.texts("shortages", "limited_by"), Args{"M"});
  EXPECT_THAT(run(plant).out, HasSubstr("200 of 330 units (61%)"));
}

TEST_F(Plant, AColumnOfZerosChangesNoAnswer) {
  const Outcome plain = solve(job("product,min,max\nP,0,500\n"));
  const Args stocked = job("product,min,max,stock\nP,0,500,0\n");
  EXPECT_THAT(plain.numbers("bottlenecks", "one_more_adds"), near({100}));
  EXPECT_THAT(solve(stocked).numbers("bottlenecks", "one_more_adds"), near({100}));
  EXPECT_LT(solve(stocked + Args{"--teep-spread", "0.1"}).objective(), 100);
}

TEST_F(Plant, TiesGoToTheFewestHours) {
  folder.write("routes.csv", "product,operation,machine,uph\nP,1,Old,2\nP,1,New,10\n");
  folder.write("machines.csv", "machine,count,hours\nOld,1,10\nNew,1,10\n");
  EXPECT_THAT(solve(job("product,min,max\nP,0,50\n")).numbers("machines", "load"), near({0, 5}));
  EXPECT_THAT(
      solve(job("period,product,min,max\n1,P,0,50\n2,P,0,50\n")).numbers("machines", "load"),
      near({0, 5, 0, 5}));
}

TEST_F(Plant, EachPeriodFitsInTheShareOfWeeksAskedFor) {
  // Hours are even from 8 to 12, so 9 of them are there in three weeks of four.
  const Args plant = job("period,product,min,max\n1,P,0,500\n2,P,0,500\n") +
                     Args{"--teep-spread", "0.2", "--confidence", "0.75", "--samples", "4000"};
  const Outcome plan = solve(plant);
  EXPECT_THAT(plan.numbers("periods", "made"), Pointwise(DoubleNear(1), {90, 90}));
  EXPECT_THAT(plan.numbers("periods", "fit_share_fresh"),
              Pointwise(DoubleNear(0.03), {0.75, 0.75}));
  EXPECT_NEAR(plan.number("/bound"), 200, 1e-6);
}

TEST(CapacityPeriods, ThereIsAPlanHoweverSoonItIsStopped) {
  const std::atomic<bool> interrupt{true};
  for (const Args& more : {Args{}, Args{"--buy", "max"}}) {
    const Folder out;
    const Args job = Args{"capacity", bundled("capacity-periods")} + more;
    EXPECT_EQ(run(job + Args{"--out", out.path("plan")}, &interrupt).code, 130);
    EXPECT_GT(solve(job + Args{"--evaluate", out.path("plan")}).objective(), 0);
  }
}

TEST(CapacityPeriods, APurchaseGoesOnFromItsCheckpoint) {
  const Folder out;
  const Args job{"capacity",       bundled("capacity-periods"), "--buy", "max", "--checkpoint",
                 out.path("state")};
  const std::atomic<bool> interrupt{true};
  EXPECT_EQ(run(job, &interrupt).code, 130);
  EXPECT_EQ(solve(job).objective(), 2150);
  const Outcome again = solve(job);
  EXPECT_EQ(again.objective(), 2150);
  EXPECT_EQ(again.status(), "optimal");
  EXPECT_THAT(again.phase_names(), Not(testing::Contains("relaxation")));
}

}  // namespace
}  // namespace fabevo::test
