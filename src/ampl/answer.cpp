#include "ampl/answer.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <string_view>

#include "core/utf8.hpp"

namespace keel::ampl {
namespace {

// Leaves room for the statistics within the 2000 bytes that some readers keep of a message.
constexpr std::size_t kLongestCause = 1200;

SolveResult solve_result(int status, bool acceptable_as_solved) {
  switch (status) {
    case KEEL_SOLVED:
      return SolveResult::kSolved;
    case KEEL_ACCEPTABLE:
      return acceptable_as_solved ? SolveResult::kAcceptableAsSolved : SolveResult::kAcceptable;
    case KEEL_INFEASIBLE:
      return SolveResult::kInfeasible;
    case KEEL_UNBOUNDED:
      return SolveResult::kUnbounded;
    case KEEL_ITERATION_LIMIT:
    case KEEL_TIME_LIMIT:
    case KEEL_STOPPED:
      return SolveResult::kLimit;
    default:
      return SolveResult::kFailure;
  }
}

std::string headline(std::string_view cause) {
  std::string line = std::string("Keel ") + keel_version() + ": ";
  line += whole_characters(cause, kLongestCause);
  std::ranges::replace(line, '\n', ' ');
  return line;
}

std::string statistics(const keel_solver* solver, double sense) {
  constexpr int kDigits = 12;
  std::string line = std::string("method=") + keel_get_method(solver);
  for (int index = 0; keel_statistic_name(index) != nullptr; ++index) {
    const std::string name = keel_statistic_name(index);
    double value = 0;
    keel_get_statistic(solver, name.c_str(), &value);
    if (name == "objective") value *= sense;
    std::array<char, 32> text;
    char* const end =
        std::to_chars(text.begin(), text.end(), value, std::chars_format::general, kDigits).ptr;
    line.append(" ").append(name).append("=").append(text.data(), end);
  }
  return line;
}

// AMPL's duals are the objective's rates of change with each bound: -y and -z when minimizing.
// Adding 0.0 turns -0 into 0.
Point final_point(const keel_solver* solver, const NlFile& model) {
  using Vector = std::vector<double>;
  Point point{Vector(model.n), Vector(model.m), Vector(model.n), Vector(model.n)};
  Vector z(model.n);
  if (keel_get_solution(solver, point.x.data(), point.duals.data(), z.data()) != KEEL_OK) return {};
  for (double& dual : point.duals) dual = -model.sense * dual + 0.0;
  for (std::size_t j = 0; j < z.size(); ++j) {
    (z[j] < 0 ? point.lower_duals : point.upper_duals)[j] = -model.sense * z[j];
  }
  return point;
}

}  // namespace

Answer answer_from(const keel_solver* solver, int status, const NlFile& model,
                   bool acceptable_as_solved) {
  std::string message = headline(keel_message(solver));
  if (status == KEEL_ACCEPTABLE && !acceptable_as_solved) {
    message += " To count this ending as solved, set acceptable_as_solved=yes.";
  }
  message += '\n' + statistics(solver, model.sense);
  return {solve_result(status, acceptable_as_solved), std::move(message),
          final_point(solver, model)};
}

void add_warning(Answer& answer, const std::string& warning) {
  const std::size_t end = answer.message.find('\n');
  if (warning.empty() || end >= kLongestCause) return;
  answer.message.insert(end, " " + std::string(whole_characters(warning, kLongestCause - end)));
}

Answer refusal(const std::string& cause) { return {SolveResult::kFailure, headline(cause), {}}; }

}  // namespace keel::ampl
