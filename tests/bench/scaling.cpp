// How Keel's time for an iteration and its memory grow with the problem, beside the growth of the
// work and the entries of the KKT factor.
#include <cstdio>

#include "bench/kkt_model.hpp"
#include "bench/measure.hpp"
#include "bench/plot.hpp"
#include "problems/problems.hpp"

namespace keel::bench {
namespace {

struct Family {
  std::string name;
  test::TestProblem (*make)(Index);
  std::vector<Index> sizes;  // each gives ten times the variables of the one before
};

struct Row {
  Measurement solve;
  double flops = 0;
  double nonzeros = 0;

  double iteration_seconds() const { return solve.wall / solve.iterations; }
};

std::vector<Row> measure_solves(const Family& family, const Settings& settings) {
  std::vector<Row> rows;
  for (const Index size : std::span(family.sizes).first(settings.quick ? 2 : family.sizes.size())) {
    rows.push_back({measure_keel([&] { return family.make(size); }, settings)});
    std::printf("%s-%d: %.2f s, %s\n", family.name.c_str(), size, rows.back().solve.wall,
                rows.back().solve.right ? "right" : "WRONG");
  }
  return rows;
}

void report(const Family& family, std::vector<Row> rows, Plot& time, Plot& memory) {
  std::printf("\n%s (in brackets, the growth from the line before)\n%9s%11s%19s%17s%18s%18s\n",
              family.name.c_str(), "variables", "iterations", "ms an iteration", "megabytes",
              "factor's flops", "factor's entries");
  time.series.push_back({family.name, {}});
  memory.series.push_back({family.name, {}});
  for (std::size_t k = 0; k < rows.size(); ++k) {
    KktModel model(family.make(family.sizes[k]));
    Row& row = rows[k];
    row.flops = model.solver().factor_flops();
    row.nonzeros = model.solver().factor_nonzeros();
    const Row& last = rows[k == 0 ? 0 : k - 1];
    std::printf("%9.0f%11.0f%12.3f (%4.1f)%10.1f (%4.1f)%11.2e (%4.1f)%11.2e (%4.1f)\n",
                row.solve.variables, row.solve.iterations, 1e3 * row.iteration_seconds(),
                row.iteration_seconds() / last.iteration_seconds(), row.solve.megabytes,
                row.solve.megabytes / last.solve.megabytes, row.flops, row.flops / last.flops,
                row.nonzeros, row.nonzeros / last.nonzeros);
    time.series.back().points.push_back({row.solve.variables, row.iteration_seconds()});
    memory.series.back().points.push_back({row.solve.variables, row.solve.megabytes});
  }
}

bool run(const Settings& settings) {
  const Family control{"oscillator", test::oscillator_control, {333, 3333, 33333, 333332}};
  const Family mesh{
      "control-2d", [](Index side) { return test::pde_control(2, side); }, {16, 50, 158, 500}};
  // All solves come first: a child process inherits the memory that the analyses would leave here.
  const std::vector<Row> control_rows = measure_solves(control, settings);
  const std::vector<Row> mesh_rows = measure_solves(mesh, settings);

  Plot time{Plot::Kind::kLines, "Time for an iteration", "variables", "seconds", {}};
  Plot memory{Plot::Kind::kLines, "Peak memory", "variables", "megabytes", {}};
  report(control, control_rows, time, memory);
  report(mesh, mesh_rows, time, memory);
  time.write(settings.output / "scaling-time.svg");
  memory.write(settings.output / "scaling-memory.svg");
  const auto right = [](const Row& row) { return row.solve.right; };
  return std::ranges::all_of(control_rows, right) && std::ranges::all_of(mesh_rows, right);
}

const Mode kScaling("scaling", "time for an iteration and memory, up to a million variables", run);

}  // namespace
}  // namespace keel::bench
