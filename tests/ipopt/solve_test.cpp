// What a TNLP is asked and told, and how solves end.
#include <cmath>

#include "ipopt/circle.hpp"

namespace keel::test {
namespace {

using Solving = Application;

TEST_F(Solving, MultipliersHaveIpoptsSigns) {
  circle->upper[1] = 0.6;
  ASSERT_EQ(solve(), Ipopt::Solve_Succeeded);
  const Circle::Point& p = circle->result;
  expect_near(p.x, {0.8, 0.6, 0});
  expect_near({p.g, p.lambda, circle->objective}, {1, 2.75, 16.4});
  expect_near(p.z_lower, {0, 0, 0.8});
  expect_near(p.z_upper, {0, 3.5, 0});
  EXPECT_EQ(circle->ending, Ipopt::SUCCESS);
}

TEST_F(Solving, ANegativeScaleMaximizesAndStartsWarmFromItsOwnResult) {
  circle->sign = -1;
  circle->upper[1] = 0.6;
  options.SetNumericValue("obj_scaling_factor", -1);
  ASSERT_EQ(solve(), Ipopt::Solve_Succeeded);
  expect_near({circle->result.lambda, circle->objective}, {-2.75, -16.4});
  expect_near(circle->result.z_upper, {0, -3.5, 0.8});
  EXPECT_NEAR(application.Statistics()->FinalScaledObjective(), 16.4, 1e-6);

  circle->start = circle->result;
  options.SetStringValue("warm_start_init_point", "yes");
  const auto other = application.clone();
  ASSERT_EQ(other->OptimizeTNLP(circle), Ipopt::Solve_Succeeded);
  EXPECT_EQ(other->Statistics()->IterationCount(), 0);
}

TEST_F(Solving, NewXIsTrueExactlyWhenXChangesAndAtTheStartOfEachSolve) {
  Numbers last;
  int repeats = 0;
  circle->on_evaluation = [&](const double* x, bool new_x) {
    const Numbers now(x, x + 3);
    EXPECT_EQ(new_x, now != last);
    repeats += new_x ? 0 : 1;
    last = now;
    return true;
  };
  circle->on_iteration = [&](int, const Ipopt::IpoptData* data) {
    circle->current(data, false);  // evaluates derivatives
    return true;
  };
  expect_solved();
  EXPECT_GT(repeats, 0);

  last.clear();
  circle->start = circle->result;
  options.SetStringValue("warm_start_init_point", "yes");
  expect_solved();
}

TEST_F(Solving, FalseMeansUndefined) {
  int points = 0;
  circle->on_evaluation = [&](const double*, bool new_x) {
    points += new_x ? 1 : 0;
    return points != 2 && points != 3;
  };
  expect_solved();
  EXPECT_GT(points, 3);

  circle->on_evaluation = [](const double*, bool) { return false; };
  EXPECT_EQ(solve(), Ipopt::Invalid_Number_Detected);
  EXPECT_EQ(circle->ending, Ipopt::INVALID_NUMBER_DETECTED);
}

TEST_F(Solving, TheThresholdOfInfinityIsAnOption) {
  circle->g_upper = 16;
  options.SetNumericValue("nlp_upper_bound_inf", 16);
  ASSERT_EQ(solve(), Ipopt::Solve_Succeeded);
  expect_near(circle->result.x, {3, 4, 0});
}

TEST_F(Solving, AStopReturnsTheIterateThatWasShownAndCallsNothingMore) {
  Circle::Point shown;
  bool stopped = false;
  circle->on_iteration = [&](int iteration, const Ipopt::IpoptData* data) {
    EXPECT_EQ(data->iter_count(), iteration);
    shown = circle->current(data, false);
    stopped = iteration == 1;
    return !stopped;
  };
  circle->on_evaluation = [&](const double*, bool) {
    EXPECT_FALSE(stopped);
    return true;
  };
  EXPECT_EQ(solve(), Ipopt::User_Requested_Stop);
  EXPECT_EQ(circle->ending, Ipopt::USER_REQUESTED_STOP);
  EXPECT_EQ(circle->result.x, shown.x);
  EXPECT_EQ(circle->result.lambda, shown.lambda);
}

TEST_F(Solving, TheCurrentIterateAndViolationsFollowTheirDefinitions) {
  options.SetStringValue("nlp_scaling_method", "user-scaling");
  circle->start.x = {2, 2, 0};
  circle->lower[0] = -1;
  int checked = 0;
  circle->on_iteration = [&](int, const Ipopt::IpoptData* data) {
    const Circle::Point p = circle->current(data, false);
    const Circle::Point s = circle->current(data, true);
    expect_near({s.x[0], s.g, s.lambda, s.z_lower[2]},
                {5 * p.x[0], 10 * p.g, p.lambda * 2 / 10, p.z_lower[2] * 2 / 5}, 1e-12);

    Numbers gaps(3), gradient(3);
    double violation = 0;
    double slackness = 0;
    EXPECT_TRUE(circle->get_curr_violations(data, nullptr, false, 3, nullptr, nullptr, gaps.data(),
                                            nullptr, gradient.data(), 1, &violation, &slackness));
    expect_near(
        {violation, slackness, gaps[0]},
        {std::max(0.0, p.g - 1), std::max(0.0, p.lambda) * (1 - p.g), p.z_lower[0] * (p.x[0] + 1)},
        1e-12);
    expect_near(gradient,
                {2 * (p.x[0] - 3 + p.lambda * p.x[0]) - p.z_lower[0],
                 2 * (p.x[1] - 4 + p.lambda * p.x[1]), 0},
                1e-12);
    EXPECT_FALSE(circle->get_curr_iterate(data, nullptr, false, 2, gaps.data(), nullptr, nullptr, 1,
                                          nullptr, nullptr));
    ++checked;
    return true;
  };
  expect_solved();
  EXPECT_EQ(checked, application.Statistics()->IterationCount() + 1);
}

TEST_F(Solving, StatisticsCountTheCallbacks) {
  expect_solved();
  const Ipopt::SolveStatistics& statistics = *application.Statistics();
  int f = 0, g = 0, gradient = 0, jacobian = 0, hessian = 0;
  statistics.NumberOfEvaluations(f, g, gradient, jacobian, hessian);
  EXPECT_EQ(std::tuple(gradient, jacobian, hessian),
            std::tuple(circle->gradient_calls, circle->jacobian_calls, circle->hessian_calls));
  double dual = 1, violation = 1, bounds = 1, complementarity = 1, error = 1;
  statistics.Infeasibilities(dual, violation, bounds, complementarity, error);
  expect_near({dual, violation, bounds, complementarity, error, statistics.FinalObjective()},
              {0, 0, 0, 0, 0, 16});
}

TEST_F(Solving, AModelWithNoFreeVariableGetsItsVerdictWithoutIterating) {
  circle->lower = circle->upper = {0.6, 0.7, 0};
  EXPECT_EQ(solve(), Ipopt::Solve_Succeeded);
  circle->lower = circle->upper = {1, 1, 0};
  EXPECT_EQ(solve(), Ipopt::Infeasible_Problem_Detected);
  EXPECT_EQ(application.Statistics()->IterationCount(), 0);
  EXPECT_EQ(circle->result.g, 2);
}

TEST_F(Solving, LimitsAndInfeasibilityHaveIpoptsCodes) {
  const auto expect_ending = [&](Ipopt::ApplicationReturnStatus status, Ipopt::SolverReturn told) {
    EXPECT_EQ(solve(), status);
    EXPECT_EQ(circle->ending, told);
    options.clear();
  };
  options.SetIntegerValue("max_iter", 0);
  expect_ending(Ipopt::Maximum_Iterations_Exceeded, Ipopt::MAXITER_EXCEEDED);
  options.SetNumericValue("max_cpu_time", 1e-300);
  expect_ending(Ipopt::Maximum_CpuTime_Exceeded, Ipopt::CPUTIME_EXCEEDED);
  options.SetNumericValue("max_wall_time", 1e-300);
  expect_ending(Ipopt::Maximum_WallTime_Exceeded, Ipopt::WALLTIME_EXCEEDED);
  options.SetNumericValue("diverging_iterates_tol", 0.7);
  expect_ending(Ipopt::Diverging_Iterates, Ipopt::DIVERGING_ITERATES);
  circle->lower[0] = 2;
  expect_ending(Ipopt::Infeasible_Problem_Detected, Ipopt::LOCAL_INFEASIBILITY);
  EXPECT_TRUE(contains(application.KeelMessage(), {"radius"}));
}

TEST_F(Solving, ABadProblemIsRefusedByNameAndTheApplicationStaysUsable) {
  const auto expect_refusal = [&](Ipopt::ApplicationReturnStatus status, const char* cause) {
    EXPECT_EQ(solve(), status) << cause;
    EXPECT_TRUE(contains(take_log(), {cause, "EXIT: "}));
    EXPECT_EQ(circle->ending, Ipopt::UNASSIGNED);
    EXPECT_TRUE(IsNull(application.Statistics()));
    circle = new Circle;
    expect_solved();
    circle = new Circle;
  };
  circle->lower[2] = 1;
  expect_refusal(Ipopt::Invalid_Problem_Definition, "lower bound of variable 2");
  circle->upper[1] = NAN;
  expect_refusal(Ipopt::Invalid_Problem_Definition, "upper bound of variable 1");
  circle->last_column = 3;
  expect_refusal(Ipopt::Invalid_Problem_Definition, "entry 1 has column 3");
  circle->start.x[1] = NAN;
  expect_refusal(Ipopt::Invalid_Number_Detected, "entry 1 of the starting point");
  circle->has_hessian = false;
  expect_refusal(Ipopt::Invalid_Option, "limited-memory");
  EXPECT_EQ(application.OptimizeTNLP(nullptr), Ipopt::Invalid_Problem_Definition);
}

TEST_F(Solving, ExceptionsBecomeCodesOrAreThrownAgain) {
  circle->on_evaluation = [](const double*, bool) -> bool { throw std::range_error("mine"); };
  EXPECT_EQ(solve(), Ipopt::NonIpopt_Exception_Thrown);
  EXPECT_EQ(application.KeelMessage(), "mine");
  application.RethrowNonIpoptException(true);
  EXPECT_THROW(solve(), std::range_error);

  circle->on_evaluation = [](const double*, bool) -> bool {
    THROW_EXCEPTION(Ipopt::TNLP::INVALID_TNLP, "theirs")
  };
  EXPECT_EQ(solve(), Ipopt::Unrecoverable_Exception);
  circle->on_evaluation = [](const double*, bool) -> bool { throw std::bad_alloc(); };
  EXPECT_EQ(solve(), Ipopt::Insufficient_Memory);
  circle->on_evaluation = nullptr;
  expect_solved();
}

TEST_F(Solving, ACallbackMaySolveWithAnotherApplicationButNotItsOwn) {
  circle->on_iteration = [&](int iteration, const Ipopt::IpoptData*) {
    if (iteration > 0) return true;
    EXPECT_EQ(application.clone()->OptimizeTNLP(new Circle), Ipopt::Solve_Succeeded);
    EXPECT_EQ(application.OptimizeTNLP(new Circle), Ipopt::Internal_Error);
    return true;
  };
  expect_solved();
}

TEST(SmartPointer, DeletesWithTheLastOwnerAndComparesThroughBases) {
  struct Counted : Circle {
    explicit Counted(int& deaths) : deaths(deaths) {}
    ~Counted() override { ++deaths; }
    int& deaths;
  };
  int deaths = 0;
  Ipopt::SmartPtr<Counted> derived = new Counted(deaths);
  Ipopt::SmartPtr<const Ipopt::TNLP> base = derived;
  EXPECT_TRUE(base == derived && base == GetRawPtr(derived) && !(base != derived));
  EXPECT_EQ(base->ReferenceCount(), 2);
  derived = nullptr;
  base = GetRawPtr(base);
  EXPECT_EQ(deaths, 0);
  base = nullptr;
  EXPECT_EQ(deaths, 1);
}

}  // namespace
}  // namespace keel::test
