// The option multistart: what it finds, what limits it, and that threads change nothing.
#include <gtest/gtest.h>

#include <atomic>
#include <mutex>
#include <set>
#include <thread>

#include "problems/harness.hpp"
#include "problems/small_case.hpp"
#include "support/contains.hpp"

namespace keel::test {
namespace {

// Four minima, at (+-1, +-2). The one at (-1, -2) is the lowest, and the start is by the highest.
TestProblem four_wells(double origin = 0, double unit = 1) {
  return small_case(
      "wells", {origin + 1.1 * unit, origin + 2.1 * unit}, 0, {}, [=](X x) -> Formulas {
        const auto a = (x[0] - origin) / unit;
        const auto b = (x[1] - origin) / unit;
        return {sq(sq(a) - 1) + sq(sq(b) - 4) + 0.01 * (a * (3 - sq(a)) + b * (12 - sq(b)))};
      });
}

struct Found {
  double objective = 0;
  std::int64_t times = 0;
  Vector x;

  bool operator==(const Found&) const = default;
};

std::vector<Found> solutions(Harness& harness) {
  std::int64_t count = -1;
  EXPECT_EQ(keel_get_local_solution_count(harness.handle(), &count), KEEL_OK);
  std::vector<Found> all(count, {.x = harness.problem().start});
  for (std::int64_t k = 0; k < count; ++k) {
    EXPECT_EQ(keel_get_local_solution(harness.handle(), k, &all[k].objective, &all[k].times,
                                      all[k].x.data(), nullptr, nullptr),
              KEEL_OK);
  }
  return all;
}

TEST(Multistart, FindsEveryMinimumInAnyUnitsAndFromAnyOrigin) {
  for (const auto& [origin, unit] : {std::pair{0.0, 1.0}, {0.0, 1e4}, {0.0, 1e-4}, {1e5, 1.0}}) {
    Harness harness(four_wells(origin, unit), "multistart=200");
    const Result result = harness.solve();
    ASSERT_EQ(result.status, KEEL_SOLVED) << result.message;
    EXPECT_NEAR(result["objective"], -0.18, 1e-9);
    EXPECT_NEAR((result.x[1] - origin) / unit, -2, 1e-6);
    EXPECT_EQ(result["starts"], 200);
    EXPECT_EQ(result["analyses"], 1);

    const std::vector<Found> all = solutions(harness);
    ASSERT_EQ(all.size(), 4U) << unit;
    EXPECT_EQ(all[0].x, result.x);
    const double values[] = {-0.18, -0.14, 0.14, 0.18};
    for (int k = 0; k < 4; ++k) EXPECT_NEAR(all[k].objective, values[k], 1e-9);
    EXPECT_EQ(all[0].times + all[1].times + all[2].times + all[3].times, 200);
  }
}

TEST(Multistart, ListsTheOneSolutionOfAPlainSolve) {
  Harness harness(four_wells());
  EXPECT_TRUE(solutions(harness).empty());
  const Result result = harness.solve();
  EXPECT_NEAR(result["objective"], 0.18, 1e-9);
  EXPECT_EQ(solutions(harness), (std::vector<Found>{{result["objective"], 1, result.x}}));
  for (const int index : {-1, 1}) {
    EXPECT_EQ(keel_get_local_solution(harness.handle(), index, nullptr, nullptr, nullptr, nullptr,
                                      nullptr),
              KEEL_ERROR_ARGUMENT);
    EXPECT_TRUE(contains(keel_message(harness.handle()), {"found 1"}));
  }
  EXPECT_EQ(keel_get_local_solution_count(harness.handle(), nullptr), KEEL_ERROR_ARGUMENT);
  EXPECT_EQ(keel_set_thread_safe(harness.handle(), 2), KEEL_ERROR_ARGUMENT);
}

TEST(Multistart, RepeatsItselfUnlessTheSeedChanges) {
  Harness harness(four_wells(), "multistart=30");
  const double iterations = harness.solve()["iterations"];
  const std::vector<Found> first = solutions(harness);
  EXPECT_EQ(harness.solve()["iterations"], iterations);
  EXPECT_EQ(solutions(harness), first);
  harness.set("multistart_seed=7");
  harness.solve();
  EXPECT_NE(solutions(harness), first);
}

TEST(Multistart, LeavesTheBestSolutionForSensitivitiesAndWarmStarts) {
  Harness harness(four_wells(), "multistart=30");
  harness.solve();
  const std::int64_t first = 0;
  double inverse = 0;
  ASSERT_EQ(keel_inverse_reduced_hessian(harness.handle(), 1, &first, &inverse), KEEL_OK);
  EXPECT_NEAR(inverse, 1 / 8.06, 1e-7);
  harness.set("multistart=1 warm_start=yes");
  const Result again = harness.solve();
  EXPECT_NEAR(again["objective"], -0.18, 1e-9);
  EXPECT_LE(again["iterations"], 1);
}

TEST(Multistart, EndsAsInfeasibleOnlyIfNoStartIsFeasible) {
  Harness harness(small_case("apart", {1, 1}, 2, {.inequalities = 2},
                             [](X x) -> Formulas {
                               return {x[0], 1 - sq(x[0]) - sq(x[1]), x[0] + x[1] - 3};
                             }),
                  "multistart=5");
  const Result result = harness.solve();
  EXPECT_EQ(result.status, KEEL_INFEASIBLE);
  EXPECT_TRUE(solutions(harness).empty());
  EXPECT_EQ(keel_find_conflict(harness.handle(), nullptr, nullptr, nullptr), KEEL_OK);
}

TEST(Multistart, EndsAsUnboundedIfAnyStartRunsAway) {
  const TestProblem problem =
      small_case("cubic", {1.2}, 0, {}, [](X x) -> Formulas { return {x[0] * (sq(x[0]) - 3)}; });
  EXPECT_EQ(solve(problem).status, KEEL_SOLVED);
  EXPECT_EQ(solve(problem, "multistart=30").status, KEEL_UNBOUNDED);
}

TEST(Multistart, SharesMaxIterAmongAllStarts) {
  const Result result = solve(four_wells(), "multistart=1000 max_iter=100");
  EXPECT_EQ(result.status, KEEL_SOLVED);
  EXPECT_EQ(result["iterations"], 100);
  EXPECT_TRUE(contains(result.message, {"cut short by max_iter"}));
  EXPECT_GT(solve(four_wells(), "multistart=1000")["iterations"], 3000);
  EXPECT_EQ(solve(four_wells(), "multistart=1000 max_iter=1").status, KEEL_ITERATION_LIMIT);
  EXPECT_EQ(solve(four_wells(), "multistart=1000 max_wall_time=0").status, KEEL_TIME_LIMIT);
}

TEST(Multistart, ShowsItsProgressAndStopsWithTheBestSolutionSoFar) {
  Harness harness(four_wells(), "multistart=1000 print_level=2");
  double seen = -1;
  keel_set_iteration_callback(
      harness.handle(),
      [](const keel_solver* solver, void* last) {
        double iterations = 0;
        keel_get_statistic(solver, "iterations", &iterations);
        EXPECT_GE(iterations, std::exchange(*static_cast<double*>(last), iterations));
        return iterations < 300 ? KEEL_OK : KEEL_STOP;
      },
      &seen);
  const Result result = harness.solve();
  EXPECT_EQ(result.status, KEEL_STOPPED);
  EXPECT_EQ(result["iterations"], 300);
  EXPECT_NEAR(result["objective"], -0.18, 1e-9);
  EXPECT_TRUE(contains(result.log, {"Start 1 of 1000: solved", "a new solution, the best so far"}));
}

// Sum of (x_j^2 - 1)^2 + x_j / (j + 5), by callbacks that keep no state but for the test's own.
struct Stateless {
  static constexpr int kSize = 6;

  Stateless(int threads, bool safe, int max_iter = 100000) {
    keel_create(&handle, kSize, 0);
    keel_set_objective(handle, value, nullptr, this);
    keel_set_thread_safe(handle, safe ? 1 : 0);
    keel_set_number_option(handle, "multistart", 40);
    keel_set_number_option(handle, "threads", threads);
    keel_set_number_option(handle, "max_iter", max_iter);
  }
  ~Stateless() { keel_destroy(handle); }
  Stateless(const Stateless&) = delete;
  Stateless& operator=(const Stateless&) = delete;

  static int value(const double* x, double* f, void* user) {
    auto& self = *static_cast<Stateless*>(user);
    *f = 0;
    for (int j = 0; j < kSize; ++j) *f += std::pow(x[j] * x[j] - 1, 2) + x[j] / (j + 5);
    const std::scoped_lock lock(self.mutex);
    self.threads.insert(std::this_thread::get_id());
    return ++self.calls > self.stop_after ? KEEL_STOP : KEEL_OK;
  }

  // Every solution, with its objective and its count.
  Vector outcome() const {
    Vector all;
    double point[kSize + 1];
    std::int64_t times = 0;
    for (int k = 0;
         keel_get_local_solution(handle, k, point, &times, point + 1, nullptr, nullptr) == KEEL_OK;
         ++k) {
      all.insert(all.end(), std::begin(point), std::end(point));
      all.push_back(static_cast<double>(times));
    }
    return all;
  }

  keel_solver* handle = nullptr;
  std::mutex mutex;
  std::set<std::thread::id> threads;
  int calls = 0;
  int stop_after = std::numeric_limits<int>::max();
};

TEST(MultistartThreads, GiveTheResultOfOneThread) {
  for (const int max_iter : {100000, 400}) {
    const Stateless alone(1, true, max_iter);
    ASSERT_EQ(keel_solve(alone.handle), KEEL_SOLVED);
    const std::string message = keel_message(alone.handle);
    EXPECT_GT(alone.outcome().size(), 5U * (Stateless::kSize + 2));
    for (const int threads : {2, 5}) {
      const Stateless shared(threads, true, max_iter);
      ASSERT_EQ(keel_solve(shared.handle), KEEL_SOLVED);
      EXPECT_EQ(keel_message(shared.handle), message);
      EXPECT_EQ(shared.outcome(), alone.outcome());
    }
  }
}

TEST(MultistartThreads, CallOnlyCallbacksThatAreDeclaredSafe) {
  Stateless model(4, false);
  ASSERT_EQ(keel_solve(model.handle), KEEL_SOLVED);
  EXPECT_EQ(model.threads, std::set{std::this_thread::get_id()});
}

// The calling thread waits in its second start until another has called the model.
TEST(MultistartThreads, ShareTheStarts) {
  Stateless model(2, true);
  keel_set_iteration_callback(
      model.handle,
      [](const keel_solver* solver, void* user) {
        double starts = 0;
        keel_get_statistic(solver, "starts", &starts);
        auto& self = *static_cast<Stateless*>(user);
        for (int wait = 0; starts > 1 && wait < 600000; ++wait) {
          if (const std::scoped_lock lock(self.mutex); self.threads.size() > 1) break;
          std::this_thread::sleep_for(std::chrono::milliseconds(1));
        }
        return KEEL_OK;
      },
      &model);
  ASSERT_EQ(keel_solve(model.handle), KEEL_SOLVED);
  EXPECT_EQ(model.threads.size(), 2U);
}

TEST(MultistartThreads, AllStopWhenOneCallbackDoes) {
  Stateless model(3, true);
  model.stop_after = 3000;
  EXPECT_EQ(keel_solve(model.handle), KEEL_STOPPED);
  EXPECT_LE(model.calls, 3003);
  model.stop_after = std::numeric_limits<int>::max();
  EXPECT_EQ(keel_solve(model.handle), KEEL_SOLVED);
}

}  // namespace
}  // namespace keel::test
