// Model-predictive control: one problem solved again and again with new bounds. Both solvers get
// the same sequence of bounds, and each starts from its own previous answer.
#include <cstdio>
#include <random>

#include "bench/ipopt.hpp"
#include "bench/measure.hpp"
#include "problems/problems.hpp"

namespace keel::bench {
namespace {

using test::Result;
using test::TestProblem;

constexpr Index kSteps = 66;  // 200 variables
constexpr int kEpisodes = 20;
constexpr int kSolvesPerEpisode = 25;  // short enough that the force stays at its bounds
constexpr double kDisturbance = 0.02;

struct Tally {
  void add(const TestProblem& problem, const Result& result, double taken) {
    seconds.push_back(taken);
    iterations += result["iterations"];
    right += is_right(problem, result) ? 1 : 0;
  }

  void print(const char* name) {
    std::ranges::sort(seconds);
    const Index count = length(seconds);
    std::printf("%-6s%5d/%-5d%12.1f%10.1f%10.1f%10.1f\n", name, right, count, iterations / count,
                1e6 * norm1(seconds) / count, 1e6 * seconds[count / 2], 1e6 * seconds.back());
  }

  Vector seconds;
  double iterations = 0;
  int right = 0;
};

// Times what a controller calls: new bounds in, solve, the answer out.
void resolve_with_keel(test::Harness& harness, Result& result, Tally& tally) {
  const Stopwatch watch;
  harness.send_bounds();
  result.status = keel_solve(harness.handle());
  keel_get_solution(harness.handle(), result.x.data(), result.y.data(), result.z.data());
  const double taken = watch.seconds();
  keel_get_statistic(harness.handle(), "iterations", &result.statistics["iterations"]);
  tally.add(harness.problem(), result, taken);
}

// Keel's plans move the plant. Returns the problems that it met.
std::vector<TestProblem> run_keel(const Settings& settings, std::mt19937& generator, Tally& tally,
                                  double& active) {
  std::uniform_real_distribution<double> disturbance(-kDisturbance, kDisturbance);
  test::Harness harness(test::oscillator_control(kSteps), "warm_start=yes " + settings.options);
  TestProblem& problem = harness.problem();
  Result result = harness.solve();
  if (result.status < 0) throw std::runtime_error(result.message);
  std::vector<TestProblem> problems;
  for (int k = 0; k < kSolvesPerEpisode; ++k) {
    test::advance_oscillator(problem, result.x, disturbance(generator));
    resolve_with_keel(harness, result, tally);
    problems.push_back(problem);
    for (Index j = 0; j < problem.n; ++j) {
      const double gap = std::min(result.x[j] - problem.lower[j], problem.upper[j] - result.x[j]);
      active += problem.lower[j] < problem.upper[j] && gap < std::abs(result.z[j]) ? 1 : 0;
    }
  }
  return problems;
}

void run_ipopt(const std::vector<TestProblem>& problems, Tally& tally) {
  TestProblem problem = test::oscillator_control(kSteps);
  IpoptSolver ipopt(problem);
  ipopt.solve();
  ipopt.start_warm();
  for (const TestProblem& next : problems) {
    problem = next;
    const Stopwatch watch;
    const Result& result = ipopt.solve();
    tally.add(problem, result, watch.seconds());
  }
}

bool run(const Settings& settings) {
  const int episodes = settings.quick ? 2 : kEpisodes;
  const int solves = episodes * kSolvesPerEpisode;
  std::mt19937 generator(1);
  Tally keel;
  Tally ipopt;
  double active = 0;
  for (int episode = 0; episode < episodes; ++episode) {
    run_ipopt(run_keel(settings, generator, keel, active), ipopt);
    std::printf(".");
    std::fflush(stdout);
  }
  double log_ratios = 0;
  for (int k = 0; k < solves; ++k) log_ratios += std::log(keel.seconds[k] / ipopt.seconds[k]);

  std::printf("\n%d warm re-solves with %d variables and %.1f active bounds on average\n", solves,
              test::oscillator_control(kSteps).n, active / solves);
  std::printf("%12s%17s%10s%10s%10s\n", "right", "iterations", "mean us", "median us", "worst us");
  keel.print("Keel");
  ipopt.print("Ipopt");
  std::printf("Keel/Ipopt wall time: %.3f (geometric mean), %.3f (total)\n",
              std::exp(log_ratios / solves), norm1(keel.seconds) / norm1(ipopt.seconds));
  return keel.right == solves;
}

const Mode kResolve("resolve", "warm re-solves of a control problem, against warm-started Ipopt",
                    run);

}  // namespace
}  // namespace keel::bench
