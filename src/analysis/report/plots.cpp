#include "analysis/report/plots.hpp"

#include <array>

#include "analysis/report/html.hpp"
#include "core/text.hpp"

namespace keel::html {
namespace {

constexpr const char* kColours[] = {"first", "second"};

// The line plot's size and the edges of its frame, in pixels.
constexpr double kWidth = 500;
constexpr double kHeight = 210;
constexpr double kLeft = 72;
constexpr double kRight = kWidth - 18;
constexpr double kTop = 10;
constexpr double kBottom = kHeight - 38;
constexpr double kTicks = 5;  // about this many steps on an axis

// Beyond these magnitudes the arithmetic of an axis could overflow.
constexpr double kLargestValue = 1e300;
constexpr double kLeastValue = 1e-20;  // on a logarithmic scale

constexpr Index kMostBlocks = 96;  // along each side of a sparsity plot
constexpr int kShades = 4;

constexpr std::size_t kMostMarks = 400;  // of a scatter plot
constexpr int kBinsPerStep = 5;

std::string pixel(double value) { return number_text(value, 4); }

std::string open_svg(double width, double height, std::string_view description) {
  return text("<svg viewBox=\"0 0 ", width, " ", height, "\" role=\"img\" aria-label=\"",
              escape(description), "\">\n");
}

std::string label(double x, double y, const char* anchor, std::string_view words) {
  return text("<text x=\"", pixel(x), "\" y=\"", pixel(y), "\" text-anchor=\"", anchor, "\">",
              escape(words), "</text>\n");
}

// Covers [low, high] with ticks at the multiples of 1, 2 or 5 times a power of ten.
class Axis {
 public:
  Axis(double low, double high, double least_step) {
    const double span = high > low ? high - low : std::max(std::abs(low), 1.0);
    const double rough = std::max(span / kTicks, least_step);
    const double power = std::pow(10, std::floor(std::log10(rough)));
    step_ = power * (rough <= power ? 1 : rough <= 2 * power ? 2 : rough <= 5 * power ? 5 : 10);
    first_ = std::floor(low / step_);
    steps_ = std::max(1, static_cast<int>(std::ceil(high / step_) - first_));
  }

  int steps() const { return steps_; }
  double tick(int k) const { return (first_ + k) * step_ + 0.0; }

  double position(double value, double from, double to) const {
    return from + (to - from) * (value / step_ - first_) / steps_;
  }

 private:
  double step_;
  double first_;
  int steps_;
};

// The values as they are drawn: finite or NaN, and as logarithms if the scale is one.
std::vector<Vector> heights_of(const std::vector<Series>& series, Scale scale) {
  double least = kInfinity;
  for (const Series& one : series) {
    for (const double value : one.values) least = value > 0 ? std::min(least, value) : least;
  }
  least = least < kInfinity ? std::max(least / 10, kLeastValue) : kEpsilon;
  std::vector<Vector> heights;
  for (const Series& one : series) {
    for (double& value : heights.emplace_back(one.values)) {
      if (!(std::abs(value) <= kLargestValue)) value = kNaN;
      if (scale == Scale::kLogarithmic) value = std::log10(std::max(value, least));
    }
  }
  return heights;
}

Axis vertical_axis(const std::vector<Vector>& heights, Scale scale) {
  double low = kInfinity;
  double high = -kInfinity;
  for (const Vector& values : heights) {
    for (const double value : values) {
      low = std::fmin(low, value);
      high = std::fmax(high, value);
    }
  }
  if (low > high) low = high = 0;

  // Labels have six digits, so smaller steps would repeat them.
  const double finest = std::max(1e-4 * std::max(-low, high), 1 / kLargestValue);
  return {low, high, scale == Scale::kLogarithmic ? 1 : finest};
}

std::string frame(const Axis& across, const Axis& up, Scale scale, const char* title) {
  std::string out;
  for (int k = 0; k <= up.steps(); ++k) {
    const double y = up.position(up.tick(k), kBottom, kTop);
    out += text("<path class=\"grid\" d=\"M", kLeft, " ", pixel(y), "H", kRight, "\"/>");
    const bool power = scale == Scale::kLogarithmic;
    out += label(kLeft - 6, y + 4, "end", text(power ? "1e" : "", up.tick(k)));
  }
  for (int k = 0; k <= across.steps(); ++k) {
    out += label(across.position(across.tick(k), kLeft, kRight), kBottom + 17, "middle",
                 text(across.tick(k)));
  }
  return out + label((kLeft + kRight) / 2, kHeight - 4, "middle", title);
}

// One that holds zero too.
Axis axis_around_zero(View values) {
  const auto [low, high] = std::ranges::minmax(values);
  return {project(low, -kLargestValue, 0), project(high, 0, kLargestValue), 1 / kLargestValue};
}

std::string figure(const std::string& caption, const std::string& content) {
  return text("<figure>", element("figcaption", caption), open_svg(kWidth, kHeight, caption),
              content, "</svg></figure>\n");
}

// The number of entries in each block of the matrix, by rows of blocks.
Vector count_blocks(const UserPattern& given, bool symmetric, Index rows, Index columns) {
  const Pattern& pattern = given.pattern;
  std::vector<char> is_given(pattern.nonzeros(), static_cast<char>(given.in_order));
  for (const Index slot : given.slots) is_given[slot] = 1;
  Vector counts(static_cast<std::size_t>(rows) * columns);
  const auto add = [&](std::int64_t i, std::int64_t j) {
    ++counts[i * rows / pattern.rows * columns + j * columns / pattern.columns];
  };
  for (Index j = 0; j < pattern.columns; ++j) {
    for (Index p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      if (is_given[p] == 0) continue;
      add(pattern.indices[p], j);
      if (symmetric && pattern.indices[p] != j) add(j, pattern.indices[p]);
    }
  }
  return counts;
}

}  // namespace

std::string line_plot(View iterations, const std::vector<Series>& series, Scale scale) {
  const std::vector<Vector> heights = heights_of(series, scale);
  const Axis across(0, std::max(1.0, iterations.back()), 1);
  const Axis up = vertical_axis(heights, scale);
  std::string names;
  std::string caption;
  std::string curves;
  for (std::size_t s = 0; s < series.size(); ++s) {
    names += text(s > 0 ? " and " : "", series[s].name);
    caption += text(s > 0 ? " and " : "", element("b", series[s].name, kColours[s]));
    std::string points;
    std::string last;
    for (std::size_t k = 0; k < iterations.size(); ++k) {
      if (std::isnan(heights[s][k])) continue;
      const std::string x = pixel(across.position(iterations[k], kLeft, kRight));
      const std::string y = pixel(up.position(heights[s][k], kBottom, kTop));
      points += text(x, ",", y, " ");
      last = text("<circle cx=\"", x, "\" cy=\"", y, "\" r=\"3\"/>");
    }
    curves +=
        text("<g class=\"", kColours[s], "\"><polyline points=\"", points, "\"/>", last, "</g>\n");
  }
  if (scale == Scale::kLogarithmic) caption += " (zero is drawn lowest)";
  return text("<figure><figcaption>", caption, "</figcaption>\n", open_svg(kWidth, kHeight, names),
              frame(across, up, scale, "iteration"), curves, "</svg></figure>\n");
}

std::string scatter_plot(const char* name, View values, int first) {
  const Axis across(0, std::max(1, length(values) - 1 + first), 1);
  const Axis up = axis_around_zero(values);
  const auto height = [&](double value) {
    return pixel(up.position(project(value, -kLargestValue, kLargestValue), kBottom, kTop));
  };
  const std::size_t run = (values.size() + kMostMarks - 1) / kMostMarks;
  std::string marks;
  for (std::size_t k = 0; k < values.size(); k += run) {
    const auto [low, high] =
        std::ranges::minmax(values.subspan(k, std::min(run, values.size() - k)));
    const std::string x = pixel(across.position(static_cast<double>(k) + first, kLeft, kRight));
    marks += text("M", x, " ", height(low), "V", height(high));
  }
  return figure(
      text(name, run > 1 ? text(", the range of each ", run) : ""),
      text(frame(across, up, Scale::kLinear, "number"),
           R"(<path class="first" stroke="currentColor" stroke-linecap="round" stroke-width=")",
           run > 1 ? 1 : 4, "\" d=\"", marks, "\"/>\n"));
}

std::string histogram(const char* name, View values) {
  const Axis across = axis_around_zero(values);
  Vector counts(static_cast<std::size_t>(across.steps()) * kBinsPerStep);
  const double bins = length(counts);
  for (const double value : values)
    ++counts[static_cast<std::size_t>(project(across.position(value, 0, bins), 0, bins - 1))];
  const Axis up(0, norm_inf(counts), 1);
  const double width = (kRight - kLeft) / bins;
  std::string bars;
  for (Index k = 0; k < length(counts); ++k) {
    bars += text("M", pixel(kLeft + k * width), " ", kBottom, "V",
                 pixel(up.position(counts[k], kBottom, kTop)), "h", pixel(width - 1), "V", kBottom,
                 "z");
  }
  return figure(text(name, ", counted by size"),
                text(frame(across, up, Scale::kLinear, "value"), R"(<path class="first ink" d=")",
                     bars, "\"/>\n"));
}

std::string time_bars(const std::vector<Duration>& parts) {
  constexpr double kRowHeight = 22;
  constexpr double kBarLeft = 150;
  constexpr double kBarRoom = 220;
  double total = 0;
  for (const Duration& part : parts) total += part.seconds;
  std::string out = open_svg(kWidth, kRowHeight * length(parts), "seconds by kind of work");
  double top = 0;
  for (const auto& [name, seconds] : parts) {
    const double share = total > 0 ? seconds / total : 0;
    out += label(0, top + 15, "start", name);
    out += text(R"(<rect class="first ink" height="14" x=")", kBarLeft, "\" y=\"", top + 4,
                "\" width=\"", pixel(kBarRoom * share), "\"/>");
    out += label(kBarLeft + kBarRoom * share + 6, top + 15, "start",
                 text(number_text(seconds, 2), " s, ", std::round(100 * share), "%"));
    top += kRowHeight;
  }
  return out + "</svg>\n";
}

std::string sparsity_plot(const char* name, const UserPattern& given, bool symmetric) {
  const Pattern& pattern = given.pattern;
  const Index rows = std::min(pattern.rows, kMostBlocks);
  const Index columns = std::min(pattern.columns, kMostBlocks);
  const Vector counts = count_blocks(given, symmetric, rows, columns);
  const double fullest = norm_inf(counts);
  const auto shade_at = [&](Index i, Index j) {
    const double count = counts[i * columns + j];
    return count == 0 ? 0 : static_cast<int>(std::ceil(kShades * std::sqrt(count / fullest)));
  };

  // One rectangle for each run of equal shades in a row.
  std::array<std::string, kShades + 1> paths;
  for (Index i = 0; i < rows; ++i) {
    for (Index j = 0, end = 0; j < columns; j = end) {
      while (end < columns && shade_at(i, end) == shade_at(i, j)) ++end;
      paths[shade_at(i, j)] += text("M", j, " ", i, "h", end - j, "v1H", j, "z");
    }
  }

  // The true shape, unless that would be a sliver.
  constexpr double kSide = 240;
  const double ratio = project(1.0 * pattern.rows / pattern.columns, 0.2, 5);
  const double width = kSide * std::min(1.0, 1 / ratio);
  const double height = kSide * std::min(1.0, ratio);
  const std::string caption = text(name, ": ", pattern.rows, " by ", pattern.columns, ", ",
                                   number_text(norm1(counts), 12), " entries");
  std::string out =
      text("<figure>", element("figcaption", caption), open_svg(kSide, height, caption),
           R"(<g class="first ink" shape-rendering="crispEdges" transform="scale()",
           width / columns, " ", height / rows, ")\">\n");
  for (int shade = 1; shade <= kShades; ++shade) {
    out +=
        text("<path opacity=\"", (shade + 1.0) / (kShades + 1), "\" d=\"", paths[shade], "\"/>\n");
  }
  return text(out, R"(</g><rect class="frame" width=")", width, "\" height=\"", height,
              "\"/></svg></figure>\n");
}

}  // namespace keel::html
