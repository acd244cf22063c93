// Problems spread over ranks. Slice::solve checks that all ranks end alike, and the ranks
// themselves that none is left waiting.
#include <gtest/gtest.h>

#include <array>
#include <optional>
#include <stdexcept>

#include "distributed/slice.hpp"
#include "problems/pde_problems.hpp"
#include "problems/problems.hpp"
#include "support/allocations.hpp"

namespace keel::test {
namespace {

// With a variable that is fixed, and so concerns one rank alone.
TestProblem control_problem(Index cells) {
  TestProblem problem = poisson_boltzmann(cells);
  problem.lower.back() = problem.upper.back() = 3;
  return problem;
}

TestProblem equations() { return control_problem(4); }

TestProblem with_bounds() {
  TestProblem problem = equations();
  std::fill_n(problem.upper.begin(), problem.m / 2, 3.0);
  return problem;
}

bool last(const Rank& rank) { return rank.index == rank.count - 1; }

// Each rank makes its own problem, since evaluations keep caches.
void expect_serial_solution(TestProblem (*make)(), const std::string& options, Form form,
                            Layout layout) {
  const Result serial = solve(make(), options, form);
  on_ranks([&](Rank& rank) {
    const TestProblem own = make();
    const Result result = Slice(own, rank, layout, options, form).solve();
    if (rank.index != 0) return;
    EXPECT_EQ(fault(own, result, 1e-8), "");
    EXPECT_NEAR(result["objective"], serial["objective"], 1e-7 * (1 + serial["objective"]));
    EXPECT_NEAR(result["iterations"], serial["iterations"], std::ceil(0.1 * serial["iterations"]));
  });
}

class Distributed : public testing::TestWithParam<std::string> {
 protected:
  static std::string method() { return "method=" + GetParam(); }

  static std::string quick() { return method() + " tol=1e-1"; }

  // Solves with `fault` run at the end of call number `when` of the last rank's callbacks, checks
  // the status, and checks that the handles can go on.
  static void expect_ending(int when, const std::function<int(Span out)>& fault, int status) {
    on_ranks([&](Rank& rank) {
      Slice slice(control_problem(3), rank, Layout::kEven, quick());
      int calls = 0;
      slice.harness().intercept = [&](Call, View, Span out) {
        return last(rank) && ++calls == when ? fault(out) : KEEL_OK;
      };
      EXPECT_EQ(slice.solve().status, status) << "at call " << when;
      slice.harness().set("max_iter=1");
      EXPECT_EQ(slice.solve().status, KEEL_ITERATION_LIMIT);
    });
  }

  // Solves after `change` has been made to the last rank's handle alone.
  static void expect_ending(const std::function<void(Harness&)>& change, int status) {
    on_ranks([&](Rank& rank) {
      Slice slice(control_problem(3), rank, Layout::kEven, quick());
      if (last(rank)) change(slice.harness());
      EXPECT_EQ(slice.solve().status, status);
    });
  }
};

TEST_P(Distributed, ReachesTheSerialSolutionWithAnySlices) {
  for (const Layout layout : {Layout::kEven, Layout::kUneven, Layout::kEmpty}) {
    expect_serial_solution(equations, method(), Form::kProducts, layout);
  }
}

TEST_P(Distributed, ReachesTheSerialSolutionWithoutAHessian) {
  const auto make = [] { return burgers(5); };
  expect_serial_solution(make, method(), Form::kProductsNoHessian, Layout::kEmpty);
}

TEST_P(Distributed, AStopOnOneRankStopsAll) {
  for (const int when : {1, 2, 3, 9, 20}) {
    expect_ending(
        when, [](Span) { return KEEL_STOP; }, KEEL_STOPPED);
  }
}

TEST_P(Distributed, AnExceptionOnOneRankIsAnErrorOnAll) {
  const auto raise = [](Span) -> int { throw std::runtime_error("lost"); };
  for (const int when : {1, 20}) expect_ending(when, raise, KEEL_ERROR_INTERNAL);
}

TEST_P(Distributed, AllStepBackFromAValueUndefinedOnOneRank) {
  for (const Call undefined : {Call::kObjective, Call::kConstraints, Call::kGradient}) {
    on_ranks([&](Rank& rank) {
      Slice slice(control_problem(3), rank, Layout::kEven, quick());
      int calls = 0;
      slice.harness().intercept = [&](Call call, View, Span out) {
        if (last(rank) && call == undefined && ++calls == 3) out[0] = kNaN;
        return KEEL_OK;
      };
      EXPECT_EQ(slice.solve().status, KEEL_SOLVED);
      EXPECT_EQ(calls > 3, last(rank));
    });
  }
}

TEST_P(Distributed, AModelThatStaysUndefinedOnOneRankFailsOnAll) {
  for (const Call undefined : {Call::kObjective, Call::kJacobianProduct}) {
    on_ranks([&](Rank& rank) {
      Slice slice(control_problem(3), rank, Layout::kEven, quick());
      slice.harness().intercept = [&](Call call, View, Span) {
        return last(rank) && call == undefined ? KEEL_UNDEFINED : KEEL_OK;
      };
      EXPECT_EQ(slice.solve().status, KEEL_EVALUATION_FAILED);
    });
  }
}

TEST_P(Distributed, AnIterationCallbackOnOneRankStopsAll) {
  const auto stop_after_two = [](const keel_solver* solver, void*) {
    double iterations = 0;
    keel_get_statistic(solver, "iterations", &iterations);
    return iterations < 2 ? KEEL_OK : KEEL_STOP;
  };
  expect_ending([&](Harness& h) { keel_set_iteration_callback(h.handle(), stop_after_two, &h); },
                KEEL_STOPPED);
}

TEST_P(Distributed, ATimeLimitOnOneRankEndsAll) {
  expect_ending([](Harness& h) { h.set("max_wall_time=0"); }, KEEL_TIME_LIMIT);
  expect_ending([](Harness& h) { h.set("max_wall_time=1000"); }, KEEL_SOLVED);
}

TEST_P(Distributed, CrossedBoundsOnOneRankAreInfeasibleOnAll) {
  const auto cross = [](Harness& h) {
    h.problem().lower.back() = 4;
    h.send_bounds();
  };
  expect_ending(cross, KEEL_INFEASIBLE);
}

TEST_P(Distributed, ACallbackMissingOnOneRankIsRefusedOnAll) {
  expect_ending([](Harness& h) { keel_set_jacobian_products(h.handle(), nullptr, nullptr, &h); },
                KEEL_ERROR_UNSUPPORTED);
}

TEST_P(Distributed, ContradictoryConstraintsEndAlikeOnAll) {
  on_ranks([&](Rank& rank) {
    TestProblem problem = burgers(3);
    problem.preconditioner = {};
    for (Index j = 1; j < problem.n; ++j) problem.lower[j] = problem.upper[j] = 1;
    EXPECT_EQ(Slice(problem, rank, Layout::kUneven, method()).solve().status, KEEL_INFEASIBLE);
  });
}

// Each rank has a problem of its own here, so that the callbacks neither communicate nor allocate.
TEST_P(Distributed, AnAllocationFailingOnOneRankIsAnErrorOnAll) {
  on_ranks([&](Rank& rank) {
    for (int k = 1;; ++k) {
      Harness harness(burgers(3), method() + " max_iter=2", Form::kProductsNoHessian);
      rank.connect(harness.handle());
      std::array<double, 2> counts{};  // of allocations that failed, and of ranks that say so
      std::optional<AllocationWatch> watch;
      rank.sum(counts);
      if (last(rank)) watch.emplace().fail_at(k);
      rank.sum(counts);
      const int status = keel_solve(harness.handle());
      rank.sum(counts);
      counts = {watch ? 1.0 * watch->failures() : 0, status == KEEL_ERROR_MEMORY ? 1.0 : 0};
      watch.reset();
      rank.sum(counts);
      ASSERT_EQ(counts[1], counts[0] * rank.count) << "allocation " << k;
      if (counts[0] == 0) break;
    }
  });
}

TEST_P(Distributed, OnlyRankZeroLogs) {
  on_ranks([&](Rank& rank) {
    Slice slice(control_problem(3), rank, Layout::kEmpty, quick() + " print_level=3");
    const Result result = slice.solve();
    EXPECT_EQ(result.status, KEEL_SOLVED);
    EXPECT_EQ(result.log.empty(), rank.index != 0);
  });
}

INSTANTIATE_TEST_SUITE_P(Threads, Distributed, testing::Values("fletcher", "regsqp", "pdbcl"),
                         [](const auto& info) { return info.param; });

TEST(DistributedThreads, BoundsOnOneRankAreSeenByAll) {
  for (const Layout layout : {Layout::kEven, Layout::kEmpty}) {
    expect_serial_solution(with_bounds, "", Form::kProducts, layout);
  }
  expect_serial_solution(with_bounds, "", Form::kProductsNoHessian, Layout::kUneven);
  expect_serial_solution(with_bounds, "method=pdbcl", Form::kProducts, Layout::kEmpty);
  on_ranks([](Rank& rank) {
    const Result result = Slice(with_bounds(), rank, Layout::kEven, "method=fletcher").solve();
    EXPECT_EQ(result.status, KEEL_ERROR_UNSUPPORTED);
    EXPECT_NE(result.message.find("regsqp"), std::string::npos);
  });
}

TEST(DistributedThreads, InequalitiesOnOneRankReachTheSerialSolution) {
  const auto make = [] {
    TestProblem problem = equations();
    problem.row_upper[0] = 1;
    return problem;
  };
  expect_serial_solution(make, "", Form::kProducts, Layout::kEmpty);
}

TEST(DistributedThreads, BoundsOnTheControlTakeFewReductions) {
  const auto make = [] { return with_control_bounds(poisson_boltzmann(12), 0, 40); };
  const Result serial = solve(make(), "", Form::kProducts);
  on_ranks([&](Rank& rank) {
    const Result result = Slice(make(), rank, Layout::kEven, "").solve();
    EXPECT_EQ(result.status, KEEL_SOLVED);
    EXPECT_NEAR(result["objective"], serial["objective"], 1e-7 * serial["objective"]);
    EXPECT_NEAR(result["iterations"], serial["iterations"], std::ceil(0.1 * serial["iterations"]));
    EXPECT_LT(result["reductions"], 400 * result["iterations"]);
  });
}

TEST(DistributedThreads, FletchersVariantsReachTheSerialSolution) {
  expect_serial_solution(equations, "method=fletcher fletcher_hessian=b1", Form::kProducts,
                         Layout::kEmpty);
  const auto with_linear_row = [] {
    TestProblem problem = burgers(4);
    problem.lower[0] = problem.upper[0] = problem.lower[1] = problem.upper[1] = 0;
    problem.linear_rows = {0};  // it holds no other state
    return problem;
  };
  expect_serial_solution(with_linear_row, "method=fletcher fletcher_linear_constraints=explicit",
                         Form::kProducts, Layout::kEven);
}

TEST(DistributedThreads, PublishedRegSqpFollowsTheSerialIterates) {
  const std::string options = "method=regsqp regsqp_globalization=paper max_iter=12";
  const Result serial = solve(equations(), options, Form::kProductsNoHessian);
  on_ranks([&](Rank& rank) {
    const TestProblem own = equations();
    const Result result =
        Slice(own, rank, Layout::kEven, options, Form::kProductsNoHessian).solve();
    EXPECT_EQ(result.status, serial.status);
    EXPECT_EQ(result["objective_evals"], serial["objective_evals"]);
    EXPECT_NEAR(result["objective"], serial["objective"], 1e-4 * serial["objective"]);
  });
}

TEST(DistributedThreads, MethodsThatFactorRefuse) {
  on_ranks([](Rank& rank) {
    for (const std::string method : {"pdsqp", "pdlcl", "s2qp", "ssqp_ir"}) {
      const Result result = Slice(equations(), rank, Layout::kEven, "method=" + method).solve();
      EXPECT_EQ(result.status, KEEL_ERROR_UNSUPPORTED);
      EXPECT_NE(result.message.find("distributed"), std::string::npos) << result.message;
    }
  });
}

TEST(DistributedThreads, RanksThatDisagreeOnOptionsOrCallbacksAreRefused) {
  const std::function<void(Harness&)> changes[] = {
      [](Harness& h) { h.set("tol=1e-3"); }, [](Harness& h) { h.set("method=pdsqp"); },
      [](Harness& h) {
        const auto announce = [](const double*, void*) { return KEEL_OK; };
        keel_set_new_point_callback(h.handle(), announce, nullptr);
      }};
  on_ranks([&](Rank& rank) {
    if (rank.count == 1) return;
    for (const auto& change : changes) {
      Slice slice(equations(), rank, Layout::kEven, "");
      if (last(rank)) change(slice.harness());
      EXPECT_EQ(slice.solve().status, KEEL_ERROR_STATE);
    }
  });
}

}  // namespace
}  // namespace keel::test
