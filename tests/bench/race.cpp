// Keel against Ipopt, on the built-in scalable problems or on .nl files.
#include <cstdio>
#include <fstream>
#include <stdexcept>

#include "bench/measure.hpp"
#include "bench/nl_problem.hpp"
#include "bench/plot.hpp"
#include "problems/pde_problems.hpp"
#include "problems/problems.hpp"

namespace keel::bench {
namespace {

namespace fs = std::filesystem;

constexpr double kSameObjective = 1e-4;  // relative to max(1, |f|)

struct Heat {
  std::string name;
  Measurement keel;
  Measurement ipopt;

  bool both_right() const { return keel.right && ipopt.right; }
  double ratio(double Measurement::*figure) const { return keel.*figure / ipopt.*figure; }

  const char* remark() const {
    if (!keel.right) return ipopt.right ? "Keel failed" : "both failed";
    if (!ipopt.right) return "Ipopt failed";
    const double gap =
        (keel.objective - ipopt.objective) / std::max(1.0, std::abs(ipopt.objective));
    if (std::abs(gap) <= kSameObjective) return "";
    return gap < 0 ? "Keel's minimum is lower" : "Ipopt's minimum is lower";
  }
};

class Race {
 public:
  Race(const Settings& settings, std::size_t count) : settings_(settings), count_(count) {
    std::printf("%43s%-20s%-14s%-14s%s\n", "", "wall seconds", "iterations", "megabytes",
                "Keel/Ipopt");
    std::printf("%-32s%9s%8s%8s%9s%6s%8s%6s%9s%7s\n", "", "variables", "Keel", "Ipopt", "Keel",
                "Ipopt", "Keel", "Ipopt", "wall", "own");
  }

  void run(const std::string& name, const MakeProblem& make) {
    std::printf("%3zu/%-3zu %-25.25s", heats_.size() + 1, count_, name.c_str());
    heats_.push_back({name, measure_keel(make, settings_), measure_ipopt(make, settings_)});
    const Heat& heat = heats_.back();
    std::printf("%8.0f%8.3f%8.3f%9.0f%6.0f%8.0f%6.0f%9.3f%7.3f  %s\n",
                std::max(heat.keel.variables, heat.ipopt.variables), heat.keel.wall,
                heat.ipopt.wall, heat.keel.iterations, heat.ipopt.iterations, heat.keel.megabytes,
                heat.ipopt.megabytes, heat.ratio(&Measurement::wall), heat.ratio(&Measurement::own),
                heat.remark());
  }

  // Returns whether Keel was right on every problem.
  bool report() const {
    const auto keel = std::ranges::count_if(heats_, [](auto& heat) { return heat.keel.right; });
    const auto ipopt = std::ranges::count_if(heats_, [](auto& heat) { return heat.ipopt.right; });
    std::printf("\nright of %zu: Keel %td, Ipopt %td\n", heats_.size(), keel, ipopt);
    std::printf("Keel/Ipopt where both are right (geometric mean; worst):\n");
    print_ratio("wall time", &Measurement::wall);
    print_ratio("own time", &Measurement::own);
    print_ratio("peak memory", &Measurement::megabytes);
    write_table();
    write_profile("wall", &Measurement::wall);
    write_profile("own", &Measurement::own);
    Plot{Plot::Kind::kPoints,
         "Time against size",
         "variables",
         "wall seconds",
         {times("Keel", &Heat::keel), times("Ipopt", &Heat::ipopt)}}
        .write(settings_.output / "time-against-size.svg");
    return keel == std::ssize(heats_);
  }

 private:
  void print_ratio(const char* name, double Measurement::*figure) const {
    double sum = 0;
    int count = 0;
    const Heat* worst = nullptr;
    for (const Heat& heat : heats_) {
      if (!heat.both_right()) continue;
      sum += std::log(heat.ratio(figure));
      ++count;
      if (worst == nullptr || heat.ratio(figure) > worst->ratio(figure)) worst = &heat;
    }
    if (worst == nullptr) return;
    std::printf("  %-12s %.3f; %.3f on %s\n", name, std::exp(sum / count), worst->ratio(figure),
                worst->name.c_str());
  }

  void write_table() const {
    const fs::path path = settings_.output / "race.tsv";
    std::ofstream out(path);
    out << "problem\tsolver\tright\tvariables\twall\town\tmegabytes\titerations\tobjective\n";
    for (const Heat& heat : heats_) {
      for (const auto& [solver, m] : {std::pair("keel", heat.keel), {"ipopt", heat.ipopt}}) {
        out << heat.name << '\t' << solver << '\t' << m.right;
        for (const double v :
             {m.variables, m.wall, m.own, m.megabytes, m.iterations, m.objective}) {
          out << '\t' << v;
        }
        out << '\n';
      }
    }
    std::printf("wrote %s\n", path.c_str());
  }

  // The performance profile of Dolan and More (2002).
  void write_profile(const std::string& kind, double Measurement::*figure) const {
    const auto profile = [&](const char* name, Measurement Heat::*self, Measurement Heat::*rival) {
      Vector ratios;
      for (const Heat& heat : heats_) {
        if (!(heat.*self).right) continue;
        const double ratio = heat.*self.*figure / heat.*rival.*figure;
        ratios.push_back((heat.*rival).right ? std::max(1.0, ratio) : 1);
      }
      std::ranges::sort(ratios);
      Series series{name, {{1, 0}}};
      for (Index k = 0; k < length(ratios); ++k) {
        series.points.push_back({ratios[k], (k + 1.0) / length(heats_)});
      }
      return series;
    };
    Plot{Plot::Kind::kProfile,
         "Performance profile of " + kind + " time",
         "multiple of the faster solver's time",
         "share of problems solved",
         {profile("Keel", &Heat::keel, &Heat::ipopt), profile("Ipopt", &Heat::ipopt, &Heat::keel)}}
        .write(settings_.output / ("profile-" + kind + ".svg"));
  }

  Series times(const char* name, Measurement Heat::*solver) const {
    Series series{name, {}};
    for (const Heat& heat : heats_) {
      const Measurement& m = heat.*solver;
      if (m.right) series.points.push_back({m.variables, m.wall});
    }
    return series;
  }

  const Settings& settings_;
  std::size_t count_;
  std::vector<Heat> heats_;
};

bool race_built_in(const Settings& settings) {
  struct Family {
    std::string name;
    test::TestProblem (*make)(Index);
    std::vector<Index> sizes;
  };
  const std::vector<Family> families{
      {"oscillator", test::oscillator_control, {30, 300, 3000, 30000}},
      {"control-2d", [](Index size) { return test::pde_control(2, size); }, {10, 30, 70, 150}},
      {"control-3d", [](Index size) { return test::pde_control(3, size); }, {5, 9, 13, 18}},
      {"burgers", [](Index size) { return test::burgers(size); }, {64, 512, 2048, 8192}},
      {"inverse-poisson", [](Index size) { return test::inverse_poisson(size); }, {8, 16, 32, 64}},
      {"poisson-boltzmann",
       [](Index size) { return test::poisson_boltzmann(size); },
       {8, 16, 32, 64}},
  };
  const std::size_t sizes = settings.quick ? 2 : families.front().sizes.size();
  Race race(settings, families.size() * sizes);
  for (const Family& family : families) {
    for (const Index size : std::span(family.sizes).first(sizes)) {
      race.run(family.name + "-" + std::to_string(size), [&] { return family.make(size); });
    }
  }
  return race.report();
}

std::vector<fs::path> model_files(const std::vector<std::string>& operands) {
  std::vector<fs::path> files;
  const auto add = [&](const fs::path& path) {
    if (path.string().ends_with(".nl") || path.string().ends_with(".nl.gz")) files.push_back(path);
  };
  for (const std::string& operand : operands) {
    const std::size_t before = files.size();
    if (fs::is_directory(operand)) {
      for (const auto& entry : fs::directory_iterator(operand)) add(entry.path());
    } else if (fs::exists(operand)) {
      add(operand);
    }
    if (files.size() == before) throw std::runtime_error("no .nl or .nl.gz file at " + operand);
  }
  std::ranges::sort(files);
  return files;
}

bool run(const Settings& settings) {
  if (settings.operands.empty()) return race_built_in(settings);
  const std::vector<fs::path> files = model_files(settings.operands);
  Race race(settings, files.size());
  for (const fs::path& file : files) {
    const std::string name = file.filename();
    race.run(name.substr(0, name.rfind(".nl")), [&] { return read_problem(file); });
  }
  race.report();  // a user's files need not have solutions
  return true;
}

const Mode kRace("race", "Keel against Ipopt: built-in problems, or the .nl files or folders named",
                 run);

}  // namespace
}  // namespace keel::bench
