// Callbacks that stop, fail, throw or dawdle, at each call of a solve in turn.
#include <thread>

#include "api/every_method.hpp"
#include "support/allocations.hpp"

namespace keel::test {

INSTANTIATE_TEST_SUITE_P(, EveryMethod, testing::ValuesIn(kRoutes),
                         testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(Published, EveryMethod, testing::ValuesIn(kPublishedRoutes),
                         testing::PrintToStringParamName());

namespace {

// Runs `fault` as the k-th model callback of a solve.
struct Sabotage {
  Sabotage(Harness& harness, int k, const std::function<int(Call, Span)>& fault) {
    harness.intercept = [this, &harness, k, fault](Call call, View x, Span out) {
      strayed = strayed || !within_bounds(harness.problem(), x);
      return ++calls == k ? fault(call, out) : KEEL_OK;
    };
  }

  int calls = 0;
  bool strayed = false;
};

bool is_product(Call call) { return call >= Call::kJacobianProduct; }

TEST_P(EveryMethod, AStopOrAnExceptionAtAnyCallIsTheLastCall) {
  const Result clean = load(small()).solve();
  ASSERT_EQ(fault(small(), clean), "");
  for (int k = 1;; ++k) {
    SCOPED_TRACE(k);
    Harness harness = load(small());
    for (const bool throws : {k % 2 == 0, k % 2 != 0}) {
      const Sabotage sabotage(harness, k, [&](Call, Span out) {
        fill(out, kNaN);
        if (throws) throw std::domain_error("the simulator crashed");
        return k % 3 == 0 ? -7 : KEEL_STOP;
      });
      const Result result = harness.solve();
      if (sabotage.calls < k) return;
      ASSERT_EQ(sabotage.calls, k);
      ASSERT_EQ(result.status, throws ? KEEL_ERROR_INTERNAL : KEEL_STOPPED) << result.message;
      ASSERT_TRUE(contains(result.message, {throws ? "the simulator crashed" : "callback"}));
      ASSERT_TRUE(throws || (within_bounds(harness.problem(), result.x) && all_finite(result.y)));
    }
    harness.intercept = nullptr;
    ASSERT_TRUE(identical(harness.solve(), clean));
  }
}

// A product that fails inside a Krylov method leaves no step to shorten, so it may end the solve.
TEST_P(EveryMethod, OneUndefinedValueAtAnyCallIsSteppedAround) {
  Harness harness = load(small());
  for (int k = 1;; ++k) {
    Call hit = Call::kObjective;
    const Sabotage sabotage(harness, k, [&](Call call, Span out) {
      hit = call;
      out[k % out.size()] = k % 3 == 0 ? kNaN : k % 3 == 1 ? -kInfinity : 1e30;
      return k % 3 == 2 ? KEEL_UNDEFINED : KEEL_OK;
    });
    const Result result = harness.solve();
    if (sabotage.calls < k) return;
    SCOPED_TRACE(testing::Message() << "call " << k << ", of kind " << static_cast<int>(hit));
    ASSERT_FALSE(sabotage.strayed);
    if (is_product(hit) && result.status == KEEL_EVALUATION_FAILED) continue;
    ASSERT_EQ(fault(harness.problem(), result), "");
  }
}

TEST_P(EveryMethod, AModelUndefinedFromAnyCallOnEndsAsEvaluationFailed) {
  Harness harness = load(small());
  for (int k = 1;; k += 1 + k / 16) {
    SCOPED_TRACE(k);
    int calls = 0;
    harness.intercept = [&](Call, View, Span out) {
      if (++calls >= k) fill(out, kNaN);
      return KEEL_OK;
    };
    const Result result = harness.solve();
    if (calls < k) return;
    if (result.status == KEEL_SOLVED || result.status == KEEL_ACCEPTABLE) {
      ASSERT_LE(kkt_errors(harness.problem(), result).worst(), 1e-6);
    } else {
      ASSERT_EQ(result.status, KEEL_EVALUATION_FAILED) << result.message;
    }
    ASSERT_TRUE(within_bounds(harness.problem(), result.x) && all_finite(result.y));
    ASSERT_LT(calls, k + 5000) << "the solve went on asking";
  }
}

TEST_P(EveryMethod, StepsBackIntoTheDomainAndLeavesAnUndefinedStart) {
  for (const char* name : {"undefined_step", "undefined_start"}) {
    EXPECT_EQ(fault(named(name), load(named(name)).solve()), "");
  }
}

TEST_P(EveryMethod, TheIterationCallbackStopsAtAnyIteration) {
  Harness harness = load(small());
  const Result clean = harness.solve();
  for (int k = 0; k < clean["iterations"]; ++k) {
    bool stopped = false;
    auto watch = [&] {
      stopped = statistic(harness.handle(), "iterations") >= k;
      return stopped ? KEEL_STOP : KEEL_OK;
    };
    on_iteration(harness.handle(), watch);
    harness.intercept = [&](Call, View, Span) {
      EXPECT_FALSE(stopped);
      return KEEL_OK;
    };
    const Result result = harness.solve();
    ASSERT_EQ(result.status, KEEL_STOPPED) << k << ": " << result.message;
    ASSERT_EQ(result["iterations"], k);
  }
}

TEST_P(EveryMethod, TheTimeLimitCountsSleepAndIsSeenAtTheNextCall) {
  for (const int k : {1, 12, 19}) {
    Harness harness = load(small(), "max_wall_time=0.004");
    const Sabotage sabotage(harness, k, [](Call, Span) {
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
      return KEEL_OK;
    });
    const Result result = harness.solve();
    EXPECT_EQ(result.status, KEEL_TIME_LIMIT) << result.message;
    EXPECT_LE(sabotage.calls, k + 1);
    harness.set("max_wall_time=inf");
    EXPECT_EQ(fault(small(), harness.solve()), "");
  }
}

// A solve may meet the limit on a busy machine, but only after it has itself taken that long.
TEST(Callbacks, TheTimeLimitIsPerSolve) {
  constexpr std::chrono::milliseconds kLimit(100);
  Harness harness(hs(28), "max_wall_time=0.1");
  harness.solve();
  std::this_thread::sleep_for(kLimit);
  const auto began = std::chrono::steady_clock::now();
  const Result result = harness.solve();
  if (result.status == KEEL_TIME_LIMIT) {
    EXPECT_GE(std::chrono::steady_clock::now() - began, kLimit);
  } else {
    EXPECT_EQ(fault(hs(28), result), "");
  }
}

TEST(Callbacks, ANaNIsNamedByFunctionRowAndColumn) {
  const std::tuple<Call, Index, const char*, const char*, const char*> cases[] = {
      {Call::kObjective, 0, "objective", "", ""},
      {Call::kGradient, 2, "gradient", "", "height"},
      {Call::kConstraints, 1, "", "sphere", ""},
      {Call::kJacobian, 5, "Jacobian", "sphere", "depth"}};
  for (const auto& [spoilt, entry, function, row, column] : cases) {
    Harness harness(hs(71));
    const char* variables[] = {"width", "depth", "height", "angle"};
    const char* constraints[] = {"volume", "sphere"};
    keel_set_variable_names(harness.handle(), variables);
    keel_set_constraint_names(harness.handle(), constraints);
    harness.intercept = [spoilt = spoilt, entry = entry](Call call, View, Span out) {
      if (call == spoilt) out[entry] = kNaN;
      return KEEL_OK;
    };
    const Result result = harness.solve();
    EXPECT_EQ(result.status, KEEL_EVALUATION_FAILED);
    EXPECT_TRUE(contains(result.message, {function, row, column}));
  }
}

// The log and the announcement of a new point are callbacks too.
TEST(Callbacks, AnyKindOfExceptionFromAnyLineOfTheLogEndsTheSolveWithNoLeak) {
  const TestProblem problem = hs(71);
  for (int k = 1;; ++k) {
    int countdown = k;
    const AllocationWatch watch;
    {
      Harness harness(problem, "print_level=3 check_derivatives=yes");
      const auto log = [](int, const char*, void* user) {
        if (--*static_cast<int*>(user) == 0) throw 42;
      };
      keel_set_log_callback(harness.handle(), log, &countdown);
      const int status = keel_solve(harness.handle());
      if (countdown > 0) return;
      ASSERT_EQ(status, KEEL_ERROR_INTERNAL) << k;
      ASSERT_EQ(keel_solve(harness.handle()), KEEL_SOLVED) << k;
    }
    ASSERT_EQ(watch.live_bytes(), 0) << k;
  }
}

TEST_P(EveryMethod, EachNewPointIsAnnouncedOnceBeforeItIsUsed) {
  Harness harness = load(small());
  Vector announced(harness.problem().n, kNaN);
  const auto announce = [](const double* x, void* user) {
    Vector& last = *static_cast<Vector*>(user);
    EXPECT_FALSE(std::equal(last.begin(), last.end(), x));
    std::copy_n(x, last.size(), last.begin());
    return KEEL_OK;
  };
  keel_set_new_point_callback(harness.handle(), announce, &announced);
  harness.intercept = [&](Call, View x, Span) {
    return std::ranges::equal(x, announced) ? KEEL_OK : KEEL_STOP;
  };
  EXPECT_EQ(fault(small(), harness.solve()), "");
}

}  // namespace
}  // namespace keel::test
