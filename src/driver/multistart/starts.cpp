#include "driver/multistart/starts.hpp"

#include "linalg/noise.hpp"

namespace keel {
namespace {

// Starts take these regions in turn. Each variable is drawn evenly from the part of its bounds that
// is within `reach` sizes of the user's start. A wide region is the whole interval of a variable
// with two bounds, and for any other takes |x| as the size if that is larger.
struct Region {
  double reach;
  bool wide;
};
constexpr Region kRegions[] = {{3, true}, {2, false}, {1, true}, {20, false}};

}  // namespace

Starts::Starts(const Problem& problem, const Context& context, View start, const Result& first)
    : bounds_(problem.bounds),
      first_index_(context.reducer.offset(problem.n) +
                   (std::uint64_t(context.options.integer(option::kMultistartSeed)) << 33U)) {
  context.reducer.together([&] {
    centre_.assign(start.begin(), start.end());
    sizes_.resize(problem.n);
  });
  project(centre_, bounds_.lower, bounds_.upper);
  for (Index j = 0; j < problem.n; ++j) {
    const double moved = first.solved() ? std::abs(first.x[j] - centre_[j]) : 0;
    sizes_[j] =
        first.evaluated ? std::max(first.typical[j], moved) : std::max(1.0, std::abs(centre_[j]));
  }
}

void Starts::draw(int number, Span x) const {
  const auto [reach, wide] = kRegions[(number - 1) % std::size(kRegions)];
  for (Index j = 0; j < length(x); ++j) {
    double lower = bounds_.lower[j];
    double upper = bounds_.upper[j];
    if (!wide || upper - lower == kInfinity) {
      const double radius = reach * std::max(sizes_[j], wide ? std::abs(centre_[j]) : 0);
      lower = std::max(lower, centre_[j] - radius);
      upper = std::min(upper, centre_[j] + radius);
    }
    x[j] = std::lerp(lower, upper, uniform(first_index_ + j, number));
  }
}

}  // namespace keel
