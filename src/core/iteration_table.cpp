#include "core/iteration_table.hpp"

namespace keel {
namespace {

constexpr std::size_t kIterationWidth = 5;
constexpr std::size_t kObjectiveWidth = 16;
constexpr std::size_t kMeasureWidth = 13;
constexpr std::size_t kParameterWidth = 9;

std::string cell(const std::string& content, std::size_t width) {
  return std::string(content.size() < width ? width - content.size() : 1, ' ') + content;
}

std::string cell(double value, int digits, std::size_t width) {
  return cell(std::isnan(value) ? "" : scientific_text(value, digits), width);
}

}  // namespace

std::string table_header() {
  std::string line = cell("iter", kIterationWidth) + cell("objective", kObjectiveWidth);
  for (const char* name : {"violation", "stationarity"}) line += cell(name, kMeasureWidth);
  for (const char* name : {"step", "delta", "rho", "barrier"}) line += cell(name, kParameterWidth);
  return line;
}

std::string table_row(std::int64_t iteration, const Measures& measures, const Progress& progress) {
  std::string line = cell(text(iteration), kIterationWidth);
  line += cell(measures.objective, 9, kObjectiveWidth);
  for (const double value : {measures.violation, measures.stationarity}) {
    line += cell(value, 3, kMeasureWidth);
  }
  for (const double value : {progress.step, progress.delta, progress.rho, progress.barrier}) {
    line += cell(value, 2, kParameterWidth);
  }
  line += text("  ", progress.note);
  line.erase(line.find_last_not_of(' ') + 1);
  return line;
}

}  // namespace keel
