// The figures of the report, as inline SVG. Their size does not grow with the problem's.
#pragma once

#include <string>

#include "model/problem.hpp"

namespace keel::html {

struct Series {
  const char* name;
  Vector values;  // one for each iteration; those that are not finite are left out
};

enum class Scale { kLinear, kLogarithmic };

// One or two series. On a logarithmic scale, zero is drawn at the foot of the axis.
std::string line_plot(View iterations, const std::vector<Series>& series, Scale scale);

// Values against their number, counted from `first`. Where there are many, each of a few hundred
// strokes spans the values of a run of them.
std::string scatter_plot(const char* name, View values, int first);

std::string histogram(const char* name, View values);

// A horizontal bar for each part, with its seconds and its share of their sum.
struct Duration {
  const char* name;
  double seconds;
};
std::string time_bars(const std::vector<Duration>& parts);

// A large matrix is drawn in blocks, the darker the fuller. Only the entries that the user gave are
// drawn. With `symmetric` they are one triangle, and both are drawn.
std::string sparsity_plot(const char* name, const UserPattern& given, bool symmetric);

}  // namespace keel::html
