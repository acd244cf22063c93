// Fits reach the point that the same model gives as an ordinary objective.
#include "fit/support.hpp"

namespace fit_test {
namespace {

// By Newton's method on the losses as written out, which shares no code with the fit.
template <class Loss, class Complete>
keel::Solution reference(const Decay& decay, std::int64_t m, Loss loss, Complete complete) {
  Solver solver(3, m);
  const auto x = solver.variables();
  Expression sum = complete(solver);
  for (std::size_t i = 0; i < Decay::kCount; ++i) sum = sum + loss(decay.residual(x, i), i);
  solver.set_objective_expression(sum);
  solver.set_option("method", "regsqp");
  solver.set_number_option("tol", 1e-11);
  solver.set_start(Numbers{3, 0.7, 1});
  EXPECT_TRUE(solves(solver));
  return solver.solution();
}

const auto kHalfSquare = [](Expression r, std::size_t) { return r * r / 2; };
const auto kNothing = [](Solver& solver) { return solver.variable(0) * 0; };

class EveryWay : public testing::TestWithParam<Way> {};
INSTANTIATE_TEST_SUITE_P(Fit, EveryWay, testing::ValuesIn(kWays));

TEST_P(EveryWay, FindsTheLeastSquaresAndReportsTheResiduals) {
  const Decay decay;
  Solver solver = decay.solver(GetParam());
  solver.set_option("check_derivatives", "yes");
  ASSERT_TRUE(solves(solver));
  const Numbers x = solver.solution().x;
  EXPECT_TRUE(near(x, reference(decay, 0, kHalfSquare, kNothing).x));
  const Numbers r = solver.residuals();
  EXPECT_NEAR(r[7], decay.residual(x, 7), 1e-14);
  EXPECT_NEAR(solver.statistic("objective"),
              std::inner_product(r.begin(), r.end(), r.begin(), 0.0) / 2, 1e-15);
  EXPECT_GT(solver.statistic("residual_evals"), 0);
  EXPECT_LT(solver.statistic("iterations"), 25);
}

TEST_P(EveryWay, CombinesWithAnObjectiveBoundsAndConstraintsThatHaveNoHessian) {
  const Decay decay;
  const auto bound = [](Solver& solver) {
    solver.set_variable_bounds(Numbers{0, 0, 1.05}, {});
    solver.set_constraint_bounds(Numbers{-kNone}, Numbers{1.9});
  };
  const keel::Solution expected = reference(decay, 1, kHalfSquare, [&](Solver& solver) {
    const auto x = solver.variables();
    solver.set_constraint_expressions({x[0] * x[1]});
    bound(solver);
    return exp(x[1]) / 10;
  });
  Solver solver = decay.solver(GetParam(), 1);
  bound(solver);
  solver.set_objective([](Input x) { return std::exp(x[1]) / 10; });
  solver.set_constraints([](Input x, Output c) { c[0] = x[0] * x[1]; });
  ASSERT_TRUE(solves(solver));
  EXPECT_TRUE(near(solver.solution().x, expected.x, 1e-6));
  EXPECT_TRUE(near(solver.solution().y, expected.y, 1e-4));
  EXPECT_NEAR(solver.solution().z[2], expected.z[2], 1e-5);
  EXPECT_GT(expected.y[0], 0.01);
}

TEST_P(EveryWay, WeightsAndRobustLossesAreAsDefined) {
  Decay decay;
  decay.y[4] += 5;
  decay.y[15] -= 3;
  Numbers weights(Decay::kCount);
  for (std::size_t i = 0; i < weights.size(); ++i) weights[i] = static_cast<double>(i % 3);
  constexpr double kScale = 0.2;
  for (const std::string loss : {"squared", "huber", "soft_l1", "cauchy"}) {
    SCOPED_TRACE(loss);
    Solver solver = decay.solver(GetParam());
    solver.set_residual_weights(weights);
    solver.set_option("loss", loss);
    solver.set_number_option("loss_scale", kScale);
    ASSERT_TRUE(solves(solver));
    const auto cost = [&](const Numbers& x) {
      double sum = 0;
      for (std::size_t i = 0; i < weights.size(); ++i) {
        const double z = weights[i] * std::pow(decay.residual(x, i) / kScale, 2);
        sum += loss == "cauchy"           ? std::log1p(z)
               : loss == "soft_l1"        ? 2 * (std::sqrt(1 + z) - 1)
               : loss == "huber" && z > 1 ? 2 * std::sqrt(z) - 1
                                          : z;
      }
      return kScale * kScale * sum / 2;
    };
    const Numbers x = solver.solution().x;
    EXPECT_NEAR(solver.statistic("objective"), cost(x), 1e-12);
    for (std::size_t k = 0; k < 6; ++k) {
      Numbers beside = x;
      beside[k / 2] += k % 2 == 0 ? 1e-5 : -1e-5;
      EXPECT_GT(cost(beside), cost(x));
    }
    EXPECT_EQ(std::abs(x[1] - 0.7) < 0.07, loss != "squared") << x[1];
  }
}

TEST(Fit, EveryMethodAndEveryFormOfTheSystemGivesTheSameAnswer) {
  const Decay decay;
  const Numbers expected = reference(decay, 0, kHalfSquare, kNothing).x;
  const std::pair<const char*, const char*> settings[] = {{"method", "lm"},
                                                          {"method", "regsqp"},
                                                          {"method", "fletcher"},
                                                          {"method", "pdsqp"},
                                                          {"method", "pdbcl"},
                                                          {"method", "pdlcl"},
                                                          {"method", "s2qp"},
                                                          {"method", "ssqp_ir"},
                                                          {"hessian", "lbfgs"},
                                                          {"hessian", "exact"},
                                                          {"scaling", "none"},
                                                          {"fit_system", "augmented"},
                                                          {"linear_solver", "iterative"}};
  Solver solver = decay.solver();
  for (const auto& [name, value] : settings) {
    const std::string before = solver.option(name);
    solver.set_option(name, value);
    ASSERT_TRUE(solves(solver)) << value;
    EXPECT_TRUE(near(solver.solution().x, expected, 1e-6)) << value;
    solver.set_option(name, before);
  }
}

TEST(Fit, AGivenHessianIsThatOfTheObjectiveAndTheConstraints) {
  const Decay decay;
  const auto complete = [](Solver& solver) {
    const auto x = solver.variables();
    solver.set_constraint_expressions({x[0] * x[0] + x[2] * x[2] - 9});
    return x[1] * x[1] * x[2];
  };
  for (const char* system : {"auto", "augmented"}) {
    Solver solver = decay.solver(Way::kDense, 1);
    solver.set_objective_expression(complete(solver));
    solver.set_option("fit_system", system);
    ASSERT_TRUE(solves(solver));
    EXPECT_TRUE(near(solver.solution().x, reference(decay, 1, kHalfSquare, complete).x));
  }
}

TEST(Fit, BoundsAreMetExactlyAndNoCallbackLeavesThem) {
  const Decay decay;
  Solver solver = decay.solver(Way::kDifferences);
  const Numbers lower = {0, 0.9, 0.5};
  const Numbers upper = {2.5, 2, 0.5};
  solver.set_variable_bounds(lower, upper);
  solver.set_new_point_callback([&](Input x) {
    for (std::size_t j = 0; j < 3; ++j) EXPECT_TRUE(lower[j] <= x[j] && x[j] <= upper[j]);
  });
  ASSERT_TRUE(solves(solver));
  EXPECT_EQ(solver.method(), "lm");
  EXPECT_EQ(solver.solution().x, (Numbers{2.5, 0.9, 0.5}));
}

TEST(Fit, EveryCallbackFollowsTheAnnouncementOfItsPoint) {
  const Decay decay(1);
  Solver solver = decay.solver(Way::kDifferences, 1);
  Numbers told;
  solver.set_new_point_callback([&](Input x) { told.assign(x.begin(), x.end()); });
  solver.set_residuals(Decay::kCount, [&](Input x, Output r) {
    EXPECT_TRUE(std::ranges::equal(x, told));
    for (std::size_t i = 0; i < r.size(); ++i) r[i] = decay.residual(x, i);
  });
  solver.set_constraints([&](Input x, Output c) {
    EXPECT_TRUE(std::ranges::equal(x, told));
    c[0] = x[0] * x[2] - 2;
  });
  ASSERT_TRUE(solves(solver));
  EXPECT_GT(solver.standard_errors(all(3))[0], 0);
}

TEST(Fit, AWarmStartFollowsNewDataInFewIterations) {
  Decay decay;
  for (const std::int64_t m : {0, 1}) {
    Solver solver = decay.solver(Way::kDense, m);
    if (m > 0) solver.set_constraint_expressions({solver.variable(0) * solver.variable(1) - 2});
    solver.set_option("warm_start", "yes");
    ASSERT_TRUE(solves(solver));
    decay.y[3] += 0.01;
    ASSERT_TRUE(solves(solver));
    EXPECT_GT(solver.statistic("iterations"), 0);
    EXPECT_LE(solver.statistic("iterations"), 5);
    EXPECT_EQ(solver.statistic("analyses"), 0);
  }
}

TEST(Fit, MultistartFindsTheFrequencyOnAnyNumberOfThreads) {
  for (const bool expressions : {false, true}) {
    Solver solver(1, 0);
    const auto residual = [](auto w, double t) {
      using std::sin;
      return sin(w * t) - std::sin(7.3 * t);
    };
    std::vector<Expression> residuals;
    residuals.reserve(30);
    for (int i = 0; i < 30; ++i) residuals.push_back(residual(solver.variable(0), 0.1 * i));
    solver.set_residual_expressions(residuals);
    if (!expressions) {
      solver.set_residuals(30, [&](Input x, Output r) {
        for (int i = 0; i < 30; ++i) r[i] = residual(x[0], 0.1 * i);
      });
      solver.set_thread_safe(true);
    }
    solver.set_variable_bounds(Numbers{0}, Numbers{10});
    solver.set_start(Numbers{1});
    ASSERT_TRUE(solves(solver));
    EXPECT_GT(solver.statistic("objective"), 1);
    solver.set_number_option("multistart", 20);
    Numbers counts;
    for (const int threads : {1, 2}) {
      solver.set_number_option("threads", threads);
      ASSERT_TRUE(solves(solver));
      EXPECT_TRUE(near(solver.solution().x, {7.3}));
      counts.push_back(solver.statistic("residual_evals"));
    }
    EXPECT_EQ(counts[0], counts[1]);
  }
}

// Brown and Dennis's function, on which Gauss-Newton alone takes hundreds of iterations.
TEST(Fit, LargeResidualsGetSecondOrderInformation) {
  for (const char* method : {"lm", "regsqp"}) {
    Solver solver(4, 0);
    solver.set_residuals(20, [](Input x, Output r) {
      for (int i = 0; i < 20; ++i) {
        const double t = (i + 1) / 5.0;
        r[i] = std::pow(x[0] + t * x[1] - std::exp(t), 2) +
               std::pow(x[2] + x[3] * std::sin(t) - std::cos(t), 2);
      }
    });
    solver.set_start(Numbers{25, 5, -5, -1});
    solver.set_option("method", method);
    ASSERT_TRUE(solves(solver));
    EXPECT_NEAR(2 * solver.statistic("objective"), 85822.2016, 1e-3);
    EXPECT_LT(solver.statistic("iterations"), 70) << method;
  }
}

// A'A is positive definite at the saddle (1, 0, 0), and no step of Gauss-Newton leaves x[1] = 0.
TEST(Fit, ASaddleThatGaussNewtonCannotSeeIsLeft) {
  Solver solver(3, 0);
  solver.set_residuals(4, [](Input x, Output r) {
    std::ranges::copy(Numbers{x[0] - 1, x[1] * x[1] - 1, x[1], x[2]}, r.begin());
  });
  ASSERT_TRUE(solves(solver));
  EXPECT_NEAR(std::abs(solver.solution().x[1]), std::sqrt(0.5), 1e-7);
}

TEST(Fit, AMinimumWhereTheJacobianVanishesIsReached) {
  Solver solver(1, 0);
  solver.set_residuals(1, [](Input x, Output r) { r[0] = x[0] * x[0] + 5; });
  solver.set_residual_jacobian_dense([](Input x, Output a) { a[0] = 2 * x[0]; });
  solver.set_start(Numbers{2});
  ASSERT_EQ(solver.solve(), Status::kSolved);
  EXPECT_NEAR(solver.solution().x[0], 0, 1e-8);
}

// The monomials up to t^13 on [0, 1] have a condition number near 1e10, so A'A is singular in
// floating point. The data are a polynomial of that degree, which the fit must reproduce.
TEST(Fit, AnIllConditionedFitIsAsAccurateAsItsJacobianAllows) {
  constexpr int kTerms = 14;
  constexpr int kPoints = 60;
  for (const std::int64_t copies : {1, 4}) {  // four of them make a sparse matrix
    Indices rows;
    Indices columns;
    Numbers a;
    Numbers b;
    for (std::int64_t i = 0; i < copies * kPoints * (copies > 1 ? 2 : 1); ++i) {
      const double t = static_cast<double>(i % kPoints) / (kPoints - 1);
      b.push_back(std::cos((kTerms - 1) * std::acos(2 * t - 1)));
      for (int k = 0; k < kTerms; ++k) {
        rows.push_back(i);
        columns.push_back(i / kPoints * kTerms + k);
        a.push_back(std::pow(t, k));
      }
    }
    Solver solver(columns.back() + 1, 0);
    solver.set_residuals(std::ssize(b), [&](Input x, Output r) {
      std::ranges::transform(b, r.begin(), std::negate());
      for (std::size_t k = 0; k < a.size(); ++k) r[rows[k]] += a[k] * x[columns[k]];
    });
    solver.set_residual_jacobian(rows, columns,
                                 [&](Input, Output out) { std::ranges::copy(a, out.begin()); });
    ASSERT_TRUE(solves(solver));
    EXPECT_LT(solver.statistic("objective"), 1e-9);
    EXPECT_NEAR(solver.solution().x.back(), std::ldexp(1, 2 * kTerms - 3), 1e3);
  }
}

TEST(Fit, AnIllConditionedFitWithAConstraintGoesThroughTheAugmentedSystem) {
  std::vector<Numbers> a(60);
  Numbers b;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double t = static_cast<double>(i) / 59;
    for (int k = 0; k < 14; ++k) a[i].push_back(std::pow(t, k));
    b.push_back(std::cos(13 * std::acos(2 * t - 1)));
  }
  Solver solver = linear_fit(a, b, 1);
  solver.set_constraint_expressions({solver.variable(0) + 1});

  // A'A alone stops at 13. If that run takes all the iterations, the ending says so.
  if (solver.solve() != Status::kIterationLimit) {
    EXPECT_LT(solver.statistic("objective"), 1e-6) << solver.message();
  }
  solver.set_option("fit_system", "augmented");
  solver.solve();
  EXPECT_LT(solver.statistic("objective"), 1e-6) << solver.message();
}

// The curve in single precision has steps of 1e-7, which ordinary differences would magnify.
TEST(Fit, NoisyResidualsGetLongerDifferences) {
  const Decay decay;
  Solver solver = decay.solver(Way::kDifferences);
  solver.set_residuals(Decay::kCount, [&](Input x, Output r) {
    for (std::size_t i = 0; i < r.size(); ++i)
      r[i] = static_cast<float>(decay.residual(x, i) + decay.y[i]) - decay.y[i];
  });
  ASSERT_TRUE(solves(solver));
  EXPECT_TRUE(near(solver.solution().x, reference(decay, 0, kHalfSquare, kNothing).x, 1e-5));
}

// The first step of a difference in the peak's position is ten times its width.
TEST(Fit, DifferencesResolveANarrowPeakFarFromTheOrigin) {
  const auto peak = [](Input x, std::size_t i) {
    return x[0] * std::exp(-std::pow((500 + 0.003 * static_cast<double>(i) - x[1]) / x[2], 2)) +
           800;
  };
  const Numbers truth = {1300, 500.021, 0.005};
  Solver solver(3, 0);
  solver.set_residuals(30, [&](Input x, Output r) {
    for (std::size_t i = 0; i < r.size(); ++i) r[i] = peak(x, i) - peak(truth, i);
  });
  solver.set_start(Numbers{400, 500.023, 0.003});
  ASSERT_TRUE(solves(solver));
  EXPECT_TRUE(near(solver.solution().x, truth));
  EXPECT_EQ(solver.statistic("attempts"), 1);
}

TEST(Fit, TheAnswerIsTheSameInAnyUnitsAndFromAnyOrigin) {
  const Decay decay;
  const Numbers expected = reference(decay, 0, kHalfSquare, kNothing).x;
  for (const double unit : {1e-9, 1e7}) {
    for (const double size : {1e-10, 1e8}) {
      const auto to_model = [&](Input v) { return Numbers{v[0] * unit, v[1] / unit, v[2] - 1e6}; };
      Solver solver(3, 0);
      solver.set_residuals(Decay::kCount, [&](Input v, Output r) {
        for (std::size_t i = 0; i < r.size(); ++i) r[i] = size * decay.residual(to_model(v), i);
      });
      solver.set_residual_jacobian_dense([&](Input v, Output a) {
        const Numbers chain = {unit, 1 / unit, 1};
        for (std::size_t k = 0; k < a.size(); ++k)
          a[k] = size * chain[k % 3] * Decay::slope(to_model(v), k / 3, k % 3);
      });
      solver.set_start(Numbers{1 / unit, unit, 1e6 + 0.5});
      ASSERT_TRUE(solves(solver)) << unit << " " << size;
      EXPECT_TRUE(near(to_model(solver.solution().x), expected, 1e-6)) << unit << " " << size;
    }
  }
}

}  // namespace
}  // namespace fit_test
