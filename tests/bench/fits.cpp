// Least squares: against Ceres without constraints, against Ipopt with them, and the memory of a
// tall fit. Operands, if any, pick the fits whose names contain them.
#include <sys/resource.h>

#include <array>
#include <cstdio>
#include <numeric>

#include "bench/fit_solvers.hpp"
#include "bench/measure.hpp"
#include "linalg/noise.hpp"

namespace keel::bench {
namespace {

// Two costs are the same within this share, which is the default function_tolerance of Ceres.
constexpr double kSameCost = 1e-6;

// Runs are repeated for this long, and the fastest counts.
constexpr double kRepeatSeconds = 0.5;

FitRun fastest(const std::function<FitRun()>& run) {
  const Stopwatch clock;
  FitRun best = run();
  while (clock.seconds() < kRepeatSeconds) best.seconds = std::min(best.seconds, run().seconds);
  return best;
}

bool for_each_fit(const Settings& settings, bool (*race)(const FitCase&, const Settings&)) {
  std::vector<std::function<FitCase()>> makers = {
      [] { return decay_curve(20); },  [] { return logistic_curve(60); },
      [] { return peaks_curve(250); }, [] { return bundle_adjustment(30, 3300); },
      [] { return planar_poses(58); }, [] { return spatial_poses(41); }};
  if (!settings.quick) {
    makers.emplace_back([] { return bundle_adjustment(100, 10'000); });
    makers.emplace_back([] { return bundle_adjustment(300, 32'400); });
    makers.emplace_back([] { return planar_poses(182); });
    makers.emplace_back([] { return spatial_poses(129); });
  }
  bool right = true;
  for (const auto& make : makers) {
    const FitCase fit = make();
    const auto picks = [&](const std::string& word) {
      return fit.name.find(word) != std::string::npos;
    };
    if (settings.operands.empty() || std::ranges::any_of(settings.operands, picks))
      right = race(fit, settings) && right;
  }
  return right;
}

bool race_ceres(const FitCase& fit, const Settings& settings) {
  const test::Triplets pattern = fit.pattern();
  const FitRun whole = fastest([&] { return run_keel(fit, pattern, false, 0, settings.options); });
  const FitRun usual = run_ceres(fit, 0, 0, settings.timeout);
  const double target = (1 + kSameCost) * std::min(whole.cost, usual.cost);
  const FitRun keel =
      fastest([&] { return run_keel(fit, pattern, false, target, settings.options); });
  FitRun best;
  for (int k = 0; k < ceres_configurations(fit); ++k) {
    const double most = std::min<double>(settings.timeout, best.seconds + 0.1);
    const FitRun run = fastest([&] { return run_ceres(fit, k, target, most); });
    if (run.solved && run.seconds < best.seconds) best = run;
  }
  std::printf("%-18s%8d%11.3g%4.0f%11.3g%4.0f%7.2f%11.3g%4.0f%7.2f  %s%s\n", fit.name.c_str(),
              length(fit.start), best.seconds, best.iterations, keel.seconds, keel.iterations,
              keel.seconds / best.seconds, whole.seconds, whole.iterations,
              whole.seconds / best.seconds, best.configuration.c_str(),
              keel.solved && whole.solved ? "" : "; KEEL FAILED");
  return keel.solved && whole.solved;
}

bool race_ipopt(const FitCase& fit, const Settings& settings) {
  const test::Triplets pattern = fit.pattern();
  const FitRun keel = fastest([&] { return run_keel(fit, pattern, true, 0, settings.options); });
  const FitRun ipopt = fastest([&] { return run_ipopt(fit); });
  const bool right = keel.solved && (!ipopt.solved || keel.cost <= (1 + kSameCost) * ipopt.cost);
  std::printf("%-18s%8d%6d%11.3g%5.0f%11.3g%4.0f%8.3f%s%s\n", fit.name.c_str(), length(fit.start),
              length(fit.distances), ipopt.seconds, ipopt.iterations, keel.seconds, keel.iterations,
              keel.seconds / ipopt.seconds, ipopt.solved ? "" : "  Ipopt failed",
              right ? "" : "  KEEL FAILED");
  return right;
}

bool against_ceres(const Settings& settings) {
  std::puts(
      "Seconds and iterations to the same cost: Ceres at its best, and Keel. Then Keel to its own "
      "ending.");
  std::printf("%-18s%8s%15s%15s%7s%15s%7s  %s\n", "fit", "n", "Ceres", "Keel", "ratio",
              "to its end", "ratio", "best of Ceres");
  return for_each_fit(settings, race_ceres);
}

bool against_ipopt(const Settings& settings) {
  std::printf("%-18s%8s%6s%16s%15s%8s\n", "fit", "n", "m", "Ipopt", "Keel", "ratio");
  return for_each_fit(settings, race_ipopt);
}

// y = exp(a polynomial of degree 19 in Chebyshev's basis), with all coefficients 0.1.
struct TallFit {
  static constexpr Index kColumns = 20;

  template <bool kJacobian>
  static int evaluate(const double* x, double* out, void* user) {
    const Index rows = *static_cast<Index*>(user);
    for (Index i = 0; i < rows; ++i) {
      std::array<double, kColumns> basis{1, 2.0 * i / rows - 1};
      for (Index j = 2; j < kColumns; ++j) basis[j] = 2 * basis[1] * basis[j - 1] - basis[j - 2];
      const double value = std::exp(dot(basis, {x, kColumns}));
      if (kJacobian) {
        for (const double entry : basis) *out++ = value * entry;
      } else {
        *out++ =
            value - std::exp(std::accumulate(basis.begin(), basis.end(), 0.0) / 10) + noise(i) / 10;
      }
    }
    return KEEL_OK;
  }
};

bool tall_fit(const Settings& settings) {
  Index rows = settings.quick ? 100'000 : 1'000'000;
  bool right = true;
  for (const bool exact : {true, false}) {
    keel_solver* solver = nullptr;
    keel_create(&solver, TallFit::kColumns, 0);
    keel_set_residuals(solver, rows, TallFit::evaluate<false>, &rows);
    if (exact) keel_set_residual_jacobian_dense(solver, TallFit::evaluate<true>, &rows);
    const Stopwatch clock;
    const std::int64_t first = 0;
    double error = kNaN;
    right = keel_solve(solver) <= KEEL_ACCEPTABLE &&
            keel_get_standard_errors(solver, 1, &first, &error) == KEEL_OK && right;
    keel_destroy(solver);
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    const double peak = 1024 * static_cast<double>(usage.ru_maxrss);
    std::printf(
        "%d residuals, %s Jacobian, with errors: %.2f s; the process's peak is %.2f Jacobians\n",
        rows, exact ? "exact" : "differenced", clock.seconds(),
        peak / (8.0 * rows * TallFit::kColumns));
  }
  return right;
}

const Mode kFits("fits", "curve fits, bundle adjustments and pose graphs, against Ceres",
                 against_ceres);
const Mode kConstrained("fits-ipopt", "the same with constraints, against Ipopt", against_ipopt);
const Mode kTall("fits-memory", "a million residuals on 20 variables", tall_fit);

}  // namespace
}  // namespace keel::bench
