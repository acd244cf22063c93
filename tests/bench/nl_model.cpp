// The time to read, prepare and evaluate an .nl model, as its size grows tenfold.
#include <malloc.h>

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <limits>

#include "ampl/nl_file.hpp"
#include "bench/measure.hpp"
#include "expression/evaluator.hpp"

namespace keel::bench {
namespace {

constexpr int kRepeats = 3;  // the fastest counts

// Minimizes the sum of (x[j] - a[j])^2 subject to x[i] + b[i] x[i+1] cos(x[i] - x[i+2]) = 0.
void write_model(const std::filesystem::path& path, int n) {
  const int m = n - 2;
  std::ofstream out(path);
  out << "g3 1 1 0\n" << n << ' ' << m << " 1 0 " << m << '\n' << m << " 1\n0 0\n";
  out << n << ' ' << n << ' ' << n << "\n0 0 0 1\n0 0 0 0 0\n";
  out << 3 * m << ' ' << n << "\n0 0\n0 0 0 0 0\n";
  for (int i = 0; i < m; ++i) {
    out << 'C' << i << "\no2\no2\nn" << 1 + i % 97 / 97.0 << "\nv" << i + 1 << "\no46\no1\nv" << i
        << "\nv" << i + 2 << '\n';
  }
  out << "O0 0\no54\n" << n << '\n';
  for (int j = 0; j < n; ++j) out << "o5\no1\nv" << j << "\nn" << j % 89 / 89.0 << "\nn2\n";
  out << "r\n";
  for (int i = 0; i < m; ++i) out << "4 0\n";
  out << "b\n";
  for (int j = 0; j < n; ++j) out << "3\n";
  out << 'k' << n - 1 << '\n';
  for (int j = 0, total = 0; j + 1 < n; ++j) {
    total += std::min(j, m - 1) - std::max(j - 2, 0) + 1;
    out << total << '\n';
  }
  for (int i = 0; i < m; ++i) {
    out << 'J' << i << " 3\n" << i << " 1\n" << i + 1 << " 0\n" << i + 2 << " 0\n";
  }
  out << "G0 " << n << '\n';
  for (int j = 0; j < n; ++j) out << j << " 0\n";
}

struct Timing {
  double reading = std::numeric_limits<double>::infinity();
  double preparing = reading;
  double evaluating = reading;  // f, c and all derivatives at one point
  std::vector<double> results;
};

void time_model(const std::filesystem::path& path, int threads, Timing& timing) {
  malloc_trim(0);  // or only the small models would find their memory already touched
  const Stopwatch reading;
  const ampl::NlFile file = ampl::read_nl_file(path);
  timing.reading = std::min(timing.reading, reading.seconds());
  const Stopwatch preparing;
  expression::Evaluator evaluator(file.functions, {.threads = threads});
  timing.preparing = std::min(timing.preparing, preparing.seconds());

  const expression::Structure structure = evaluator.take_structure();
  const std::size_t entries = structure.jacobian.rows.size();
  timing.results.resize(1 + file.n + file.m + entries + structure.hessian.rows.size());
  double* const gradient = timing.results.data() + 1;
  double* const jacobian = gradient + file.n + file.m;
  std::vector<double> x(file.n);
  for (int point = 1; point <= kRepeats; ++point) {
    for (std::size_t j = 0; j < x.size(); ++j) x[j] = static_cast<double>(j % 7 + point) / 7;
    const Stopwatch evaluating;
    evaluator.objective(x.data(), timing.results.data());
    evaluator.gradient(x.data(), gradient);
    evaluator.constraints(x.data(), gradient + file.n);
    evaluator.jacobian(x.data(), jacobian);
    evaluator.hessian(x.data(), 1, x.data(), jacobian + entries);
    timing.evaluating = std::min(timing.evaluating, evaluating.seconds());
  }
}

bool run(const Settings& settings) {
  std::printf("Milliseconds\n%10s%10s%10s%10s%12s%12s  %s\n", "variables", "reading", "preparing",
              "growth", "evaluating", "2 threads", "results");
  const std::filesystem::path path = settings.output / "growing.nl";
  bool right = true;
  double before = std::numeric_limits<double>::quiet_NaN();
  for (int n = settings.quick ? 1000 : 10000; n <= (settings.quick ? 10000 : 1000000); n *= 10) {
    write_model(path, n);
    Timing one, two;
    for (int k = 0; k < kRepeats; ++k) {
      time_model(path, 1, one);
      time_model(path, 2, two);
    }
    const double total = one.reading + one.preparing;
    const bool same = one.results == two.results;
    std::printf("%10d%10.1f%10.1f%10.1f%12.2f%12.2f  %s\n", n, 1e3 * one.reading,
                1e3 * one.preparing, total / before, 1e3 * one.evaluating, 1e3 * two.evaluating,
                same ? "identical" : "WRONG");
    before = total;
    right = right && same;
  }
  std::filesystem::remove(path);
  return right;
}

const Mode kNl("nl", "reading and evaluating an .nl model of growing size", run);

}  // namespace
}  // namespace keel::bench
