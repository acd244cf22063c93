// The time to read an .nl model or build it through the C ABI, and then to prepare and evaluate it,
// as its size grows tenfold.
#include <malloc.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <limits>
#include <stdexcept>

#include "ampl/nl_file.hpp"
#include "bench/measure.hpp"
#include "capi/formulas.hpp"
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

// The same model, with one call of the C ABI for each node.
ampl::NlFile build_model(int n) {
  ampl::NlFile model;
  model.n = n;
  model.m = n - 2;
  keel_solver* s = nullptr;
  keel_create(&s, model.n, model.m);
  model.solver.reset(s);
  const auto apply = [s](int operation, auto... arguments) {
    return keel_apply(s, operation, sizeof...(arguments), std::array{arguments...}.data());
  };
  std::vector<keel_expr> x(n), rows(model.m), squares(n);
  keel_variable_array(s, n, 0, x.data());
  for (int i = 0; i < model.m; ++i) {
    const keel_expr cosine = apply(KEEL_OP_COS, apply(KEEL_OP_DIFFERENCE, x[i], x[i + 2]));
    const keel_expr product =
        apply(KEEL_OP_PRODUCT, keel_constant(s, 1 + i % 97 / 97.0), x[i + 1], cosine);
    rows[i] = apply(KEEL_OP_SUM, product, x[i]);
  }
  for (int j = 0; j < n; ++j) {
    squares[j] =
        apply(KEEL_OP_SQUARE, apply(KEEL_OP_DIFFERENCE, x[j], keel_constant(s, j % 89 / 89.0)));
  }
  if (keel_set_objective_expression(s, keel_apply(s, KEEL_OP_SUM, n, squares.data())) < 0 ||
      keel_set_constraint_expressions(s, rows.data()) < 0) {
    throw std::runtime_error(keel_message(s));
  }
  return model;
}

struct Timing {
  double reading = std::numeric_limits<double>::infinity();
  double preparing = reading;
  double evaluating = reading;  // f, c and all derivatives at one point
  std::vector<double> results;
};

template <class Make>
void time_model(const Make& make, int threads, Timing& timing) {
  malloc_trim(0);  // or only the small models would find their memory already touched
  const Stopwatch reading;
  const ampl::NlFile file = make();
  timing.reading = std::min(timing.reading, reading.seconds());
  const Stopwatch preparing;
  expression::Evaluator evaluator(capi::formulas_of(file.solver.get()), {.threads = threads});
  timing.preparing = std::min(timing.preparing, preparing.seconds());

  const expression::Structure structure = evaluator.take_structure();
  const std::size_t entries = structure.jacobian.indices.size();
  timing.results.resize(1 + file.n + file.m + entries + structure.hessian->indices.size());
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
  std::printf("Milliseconds\n%10s%10s%10s%10s%10s%12s%12s%14s  %s\n", "variables", "reading",
              "from C", "preparing", "growth", "evaluating", "2 threads", "built from C",
              "results");
  const std::filesystem::path path = settings.output / "growing.nl";
  bool right = true;
  double before = std::numeric_limits<double>::quiet_NaN();
  for (int n = settings.quick ? 1000 : 10000; n <= (settings.quick ? 10000 : 1000000); n *= 10) {
    write_model(path, n);
    const auto read = [&] { return ampl::read_nl_file(path); };
    Timing one, two, built;
    for (int k = 0; k < kRepeats; ++k) {
      time_model(read, 1, one);
      time_model(read, 2, two);
      time_model([&] { return build_model(n); }, 1, built);
    }
    const double total = one.reading + one.preparing;

    // The file has its numbers to six digits.
    const auto near = [](double a, double b) {
      return std::abs(a - b) <= 1e-4 * (1 + std::abs(a));
    };
    const bool same =
        one.results == two.results && std::ranges::equal(one.results, built.results, near);
    std::printf("%10d%10.1f%10.1f%10.1f%10.1f%12.2f%12.2f%14.2f  %s\n", n, 1e3 * one.reading,
                1e3 * built.reading, 1e3 * one.preparing, total / before, 1e3 * one.evaluating,
                1e3 * two.evaluating, 1e3 * built.evaluating, same ? "agree" : "WRONG");
    before = total;
    right = right && same;
  }
  std::filesystem::remove(path);
  return right;
}

const Mode kNl("nl", "reading, building and evaluating a model of growing size", run);

}  // namespace
}  // namespace keel::bench
