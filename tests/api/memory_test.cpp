// Allocations: each of them failing, none where speed matters, none left behind.
#include <sys/resource.h>

#include <fstream>

#include "api/every_method.hpp"
#include "support/allocations.hpp"
#include "support/scratch_file.hpp"

namespace keel::test {
namespace {

#if defined(__has_feature)
constexpr bool kSanitized = __has_feature(address_sanitizer) != 0;
#elif defined(__SANITIZE_ADDRESS__)
constexpr bool kSanitized = true;
#else
constexpr bool kSanitized = false;
#endif

// SuiteSparse gets by without some of its requests, so a solve may succeed despite a failure.
// Odd k fail once; at even k, memory stays exhausted while the error is reported.
void fail_each_allocation_of_a_solve(const std::function<Harness()>& load) {
  const TestProblem problem = load().problem();
  ASSERT_EQ(fault(problem, load().solve()), "");
  for (int k = 1;; ++k) {
    AllocationWatch watch;
    {
      Harness harness = load();
      watch.fail_at(watch.count() + k, k % 2 == 0);
      const int status = keel_solve(harness.handle());
      watch.stop_failing();
      if (watch.failures() == 0) return;
      const std::string message = keel_message(harness.handle());
      if (status != KEEL_SOLVED) {
        ASSERT_EQ(status, KEEL_ERROR_MEMORY) << k << ": " << message;
        ASSERT_TRUE(contains(message, {"memory"})) << k;
      }
      ASSERT_EQ(fault(problem, harness.solve()), "") << "after allocation " << k << " failed";
    }
    ASSERT_EQ(watch.live_bytes(), 0) << k;
  }
}

TEST_P(EveryMethod, AnyAllocationOfASolveMayFail) {
  fail_each_allocation_of_a_solve([] { return load(small()); });
}

TEST(Memory, AnyAllocationMayFailInTheSparseFactor) {
  const TestProblem problem = pde_control(3, 5, false);
  ASSERT_NE(solve(problem, "print_level=1").log.find("multifrontal"), std::string::npos);
  fail_each_allocation_of_a_solve([&] { return Harness(problem, "tol=1e-6"); });
}

TEST(Memory, AnyAllocationMayFailInTheQrFactor) {
  fail_each_allocation_of_a_solve(
      [] { return Harness(hs(28), "method=fletcher fletcher_factorization=qr"); });
}

TEST(Memory, AnyAllocationMayFailInTheCheckTheLogAndTheFeasibilityPhase) {
  fail_each_allocation_of_a_solve([] { return Harness(hs(28), "check_derivatives=yes"); });
  fail_each_allocation_of_a_solve([] { return Harness(named("circle_centre"), "print_level=2"); });
}

TEST(Memory, AFailedCreateGivesNullAndLeaksNothing) {
  for (int k = 1;; ++k) {
    AllocationWatch watch;
    watch.fail_at(k, true);
    keel_solver* solver = nullptr;
    const int code = keel_create(&solver, 4, 2);
    const bool created = solver != nullptr;
    keel_destroy(solver);
    watch.stop_failing();
    ASSERT_EQ(watch.live_bytes(), 0);
    ASSERT_EQ(created, watch.failures() == 0);
    ASSERT_EQ(code, created ? KEEL_OK : KEEL_ERROR_MEMORY);
    if (created) return;
  }
}

// Each call would change the solve, had it any effect.
TEST(Memory, ASetterThatRunsOutOfMemoryChangesNothing) {
  const ScratchFile file("max_iter 1\ntol 1e-2\nhessian lbfgs\n");
  const double numbers[] = {2, 3, 2, 3};
  const std::int64_t indices[] = {0, 1, 1, 1, 1};
  const char* names[] = {"a name too long for a short string", "b", nullptr, "d"};
  const auto stop = [](const double*, double*, void*) { return KEEL_STOP; };
  const auto stop2 = [](const double*, double, const double*, double*, void*) { return KEEL_STOP; };
  const std::function<int(keel_solver*)> setters[] = {
      [&](auto* s) { return keel_set_variable_bounds(s, numbers, numbers); },
      [&](auto* s) { return keel_set_constraint_bounds(s, numbers, numbers); },
      [&](auto* s) { return keel_set_start(s, numbers, numbers, numbers); },
      [&](auto* s) { return keel_set_jacobian(s, 3, indices, indices, stop, nullptr); },
      [&](auto* s) { return keel_set_jacobian_csc(s, indices, indices, stop, nullptr); },
      [&](auto* s) { return keel_set_hessian(s, 3, indices, indices, stop2, nullptr); },
      [&](auto* s) { return keel_set_hessian_csc(s, indices, indices, stop2, nullptr); },
      [&](auto* s) { return keel_set_linear_constraints(s, 2, indices); },
      [&](auto* s) { return keel_set_scaling(s, 64, numbers, numbers); },
      [&](auto* s) { return keel_set_variable_names(s, names); },
      [&](auto* s) { return keel_set_constraint_names(s, names); },
      [&](auto* s) { return keel_set_option(s, "max_iter", "1"); },
      [&](auto* s) { return keel_set_option(s, "max_itr", "1"); },
      [&](auto* s) { return keel_set_number_option(s, "max_iter", 1); },
      [&](auto* s) { return keel_read_options(s, file.path()); }};

  const Result clean = solve(hs(71));
  for (const auto& setter : setters) {
    for (int k = 1;; ++k) {
      SCOPED_TRACE(testing::Message() << "setter " << &setter - setters << ", allocation " << k);
      AllocationWatch watch;
      {
        Harness harness(hs(71));
        watch.fail_at(watch.count() + k, true);
        const int code = setter(harness.handle());
        watch.stop_failing();
        if (watch.failures() == 0) break;
        ASSERT_EQ(code, KEEL_ERROR_MEMORY);
        ASSERT_TRUE(identical(harness.solve(), clean));
      }
      ASSERT_EQ(watch.live_bytes(), 0);
    }
  }
}

TEST(Memory, UnderACapALargeProblemFailsCleanlyAndIsSolvedOnceItIsLifted) {
  Harness harness(oscillator_control(2000));
  for (const std::int64_t cap : {10'000, 300'000, 1'000'000}) {
    AllocationWatch watch;
    watch.cap(cap);
    EXPECT_EQ(keel_solve(harness.handle()), KEEL_ERROR_MEMORY) << cap;
  }
  EXPECT_EQ(fault(harness.problem(), harness.solve()), "");
}

// For a process of its own. Its exit code is 0 if all went as promised.
[[noreturn]] void solve_under_an_address_space_limit() {
  Harness harness(pde_control(3, 11), "max_iter=1");
  rlim_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  const rlimit space{pages * sysconf(_SC_PAGESIZE) + (64 << 20), RLIM_INFINITY};
  const rlimit seconds{20, 20};
  if (setrlimit(RLIMIT_AS, &space) != 0 || setrlimit(RLIMIT_CPU, &seconds) != 0) _exit(1);
  keel_solver* solver = nullptr;
  if (keel_create(&solver, 1'000'000'000, 0) != KEEL_ERROR_MEMORY) _exit(2);
  _exit(keel_solve(harness.handle()) == KEEL_ITERATION_LIMIT ? 0 : 3);
}

// There is room for the factor, but not for the buffer that OpenBLAS would ask for without end.
TEST(Memory, ALimitOfTheOperatingSystemHangsNothing) {
  if (kSanitized) GTEST_SKIP() << "sanitizers end the process when they run out of address space";
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(solve_under_an_address_space_limit(), testing::ExitedWithCode(0), "");
}

TEST(Memory, SizesPastALimitAreRefusedBeforeAnythingIsAllocatedOrRead) {
  constexpr std::int64_t kLimit = 1'000'000'000;
  Harness harness(hs(71));
  AllocationWatch watch;
  watch.cap(1 << 20);
  keel_solver* solver = nullptr;
  const std::pair<std::int64_t, std::int64_t> sizes[] = {
      {kLimit + 1, 0}, {1, kLimit}, {1LL << 32, 1}, {INT64_MAX, INT64_MAX}, {-1, 5}, {5, -1}};
  for (const auto& [n, m] : sizes) EXPECT_EQ(keel_create(&solver, n, m), KEEL_ERROR_ARGUMENT) << n;

  const std::int64_t index = 0;
  const auto hessian = [](const double*, double, const double*, double*, void*) { return KEEL_OK; };
  for (const std::int64_t count : {kLimit + 1, (std::int64_t{1} << 32) + 1, INT64_MAX}) {
    const std::int64_t starts[] = {0, 0, 0, 0, count};
    keel_solver* s = harness.handle();
    EXPECT_EQ(keel_set_jacobian(s, count, &index, &index, nullptr, nullptr), KEEL_ERROR_ARGUMENT);
    EXPECT_TRUE(contains(keel_message(s), {"000"}));
    EXPECT_EQ(keel_set_jacobian_csc(s, starts, &index, nullptr, nullptr), KEEL_ERROR_ARGUMENT);
    EXPECT_EQ(keel_set_hessian(s, count, &index, &index, hessian, nullptr), KEEL_ERROR_ARGUMENT);
    EXPECT_EQ(keel_set_hessian_csc(s, starts, &index, hessian, nullptr), KEEL_ERROR_ARGUMENT);
    EXPECT_EQ(keel_set_linear_constraints(s, count, &index), KEEL_ERROR_ARGUMENT);
  }
  EXPECT_EQ(watch.failures(), 0);

  EXPECT_EQ(keel_create(&solver, kLimit, 0), KEEL_ERROR_MEMORY);
  EXPECT_EQ(solver, nullptr);
}

// Work space may be claimed at its first use, so it is a second solve that must do without.
TEST_P(EveryMethod, IterationsAllocateNothing) {
  for (const TestProblem& problem : {small(), sparse()}) {
    Harness harness = load(problem);
    const Result first = harness.solve();
    ASSERT_EQ(fault(problem, first), "");
    const AllocationWatch watch;
    const int status = keel_solve(harness.handle());
    EXPECT_EQ(watch.count(), 0) << problem.name;
    EXPECT_EQ(status, KEEL_SOLVED);
    EXPECT_EQ(statistic(harness.handle(), "iterations"), first["iterations"]);
  }
}

TEST_P(EveryMethod, WarmResolvesWithNewBoundsAllocateAndAnalyseNothing) {
  Harness harness = load(sparse(), "warm_start=yes");
  TestProblem& problem = harness.problem();
  Vector x = harness.solve().x;
  ASSERT_EQ(length(x), problem.n);
  const auto resolve = [&](int step) {
    if (takes_bounds()) advance_oscillator(problem, x, 0.05 * std::sin(step));
    problem.row_lower[3] = problem.row_upper[3] = 0.01 * std::cos(step);
    harness.send_bounds();
    const int status = keel_solve(harness.handle());
    keel_get_solution(harness.handle(), x.data(), nullptr, nullptr);
    return status;
  };
  ASSERT_EQ(resolve(0), KEEL_SOLVED);
  const AllocationWatch watch;
  for (int step = 1; step <= 20; ++step) {
    ASSERT_EQ(resolve(step), KEEL_SOLVED) << step << ": " << keel_message(harness.handle());
    ASSERT_EQ(watch.count(), 0) << step;
    ASSERT_EQ(statistic(harness.handle(), "analyses"), 0) << step;
  }
}

// The cheapest model that needs an iteration: minimize x^2 subject to x = target.
keel_solver* create_parabola() {
  const auto square = [](const double* x, double* out, void*) { return *out = *x * *x, KEEL_OK; };
  const auto twice = [](const double* x, double* out, void*) { return *out = 2 * *x, KEEL_OK; };
  const auto same = [](const double* x, double* out, void*) { return *out = *x, KEEL_OK; };
  const auto one = [](const double*, double* out, void*) { return *out = 1, KEEL_OK; };
  const auto two = [](const double*, double weight, const double*, double* out, void*) {
    return *out = 2 * weight, KEEL_OK;
  };
  const std::int64_t zero = 0;
  keel_solver* solver = nullptr;
  keel_create(&solver, 1, 1);
  keel_set_objective(solver, square, twice, nullptr);
  keel_set_constraints(solver, same, nullptr);
  keel_set_jacobian(solver, 1, &zero, &zero, one, nullptr);
  keel_set_hessian(solver, 1, &zero, &zero, two, nullptr);
  return solver;
}

bool reaches(keel_solver* solver, double target) {
  double x = kNaN;
  keel_set_constraint_bounds(solver, &target, &target);
  return keel_solve(solver) == KEEL_SOLVED &&
         keel_get_solution(solver, &x, nullptr, nullptr) == KEEL_OK && std::abs(x - target) < 1e-7;
}

TEST(Memory, IsFlatOverAHundredThousandResolves) {
  keel_solver* solver = create_parabola();
  keel_set_option(solver, "warm_start", "yes");
  EXPECT_TRUE(reaches(solver, 1) && reaches(solver, 2));
  const AllocationWatch watch;
  int right = 0;
  for (int k = 0; k < 100'000; ++k) right += reaches(solver, std::sin(std::floor(k / 4.0))) ? 1 : 0;
  EXPECT_EQ(watch.count(), 0);
  EXPECT_EQ(right, 100'000);
  keel_destroy(solver);
}

TEST(Memory, IsFlatOverAHundredThousandHandles) {
  const AllocationWatch watch;
  for (int k = 0; k < 100'000; ++k) {
    keel_solver* solver = create_parabola();
    const bool right = k % 100 != 0 || reaches(solver, 1);
    keel_destroy(solver);
    if (!right || watch.live_bytes() != 0) FAIL() << "handle " << k;
  }
  EXPECT_GT(watch.count(), 100'000);
}

}  // namespace
}  // namespace keel::test
