#include "driver/multistart/solutions.hpp"

namespace keel {
namespace {

// The same solution: |x_j - x'_j| <= kSamePoint * size_j for every j. That is wide enough for a
// degenerate minimum, which a solve locates only to a root of tol.
constexpr double kSamePoint = 1e-3;

}  // namespace

bool same_solution(const Result& a, const Result& b, View sizes, const Reducer& reducer) {
  bool apart = false;
  for (Index j = 0; j < length(sizes) && !apart; ++j) {
    const double size = std::min({sizes[j], a.typical[j], b.typical[j]});
    apart = std::abs(a.x[j] - b.x[j]) > kSamePoint * size + kRoundingLevel * std::abs(a.x[j]);
  }
  return !reducer.any(apart);
}

bool count_solution(const Result& found, View sizes, const Reducer& reducer,
                    std::vector<LocalSolution>& list) {
  const auto known = std::ranges::find_if(list, [&](const LocalSolution& solution) {
    return same_solution(solution.result, found, sizes, reducer);
  });
  const bool is_new = known == list.end();
  reducer.together([&] {
    if (is_new) return list.push_back({found});
    ++known->times;
    if (found.status < known->result.status) known->result = found;  // solved, not just acceptable
  });
  std::ranges::stable_sort(list, {}, [](const LocalSolution& s) { return s.result.objective; });
  return is_new;
}

}  // namespace keel
