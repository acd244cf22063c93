#include "model/common_unit.hpp"

namespace keel {
namespace {

constexpr double kLeastSample = 10;

struct Moments {
  double count = 0;
  double sum = 0;
  double squares = 0;

  void add(double value) {
    count += 1;
    sum += value;
    squares += value * value;
  }
  double mean() const { return sum / count; }
  double variance() const { return squares / count - mean() * mean(); }
};

}  // namespace

bool common_unit_is_better(View curvature, View lengths) {
  Moments common;
  Moments own;
  for (Index j = 0; j < length(lengths); ++j) {
    if (!(lengths[j] > 0 && curvature[j] != 0)) continue;
    const double entry = std::log2(std::abs(curvature[j]));
    common.add(entry);
    own.add(entry + 2 * std::log2(lengths[j]));
  }
  return common.count >= kLeastSample && common.variance() < own.variance();
}

void level_lengths(View factors, double slack, Span lengths) {
  Moments logarithms;
  for (Index j = 0; j < length(lengths); ++j) {
    if (lengths[j] > 0) logarithms.add(std::log2(lengths[j] / factors[j]));
  }
  const double mean = std::exp2(logarithms.mean());
  for (Index j = 0; j < length(lengths); ++j) {
    const double common = mean * factors[j];
    if (lengths[j] * slack >= common && lengths[j] <= slack * common) lengths[j] = common;
  }
}

}  // namespace keel
