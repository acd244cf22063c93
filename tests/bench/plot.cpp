#include "bench/plot.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <stdexcept>

namespace keel::bench {
namespace {

constexpr double kWidth = 640;
constexpr double kHeight = 420;
constexpr double kLeft = 76;
constexpr double kRight = kWidth - 30;
constexpr double kTop = 64;
constexpr double kBottom = kHeight - 52;
constexpr double kLegendSpacing = 150;

// From Okabe and Ito's palette for readers with colour blindness.
constexpr std::array kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7"};

// Logarithmic axes span whole powers of ten.
class Axis {
 public:
  Axis(const Plot& plot, double Point::*coordinate, bool logarithmic, double from, double to)
      : logarithmic_(logarithmic), from_(from), to_(to) {
    std::vector<double> values;
    for (const Series& series : plot.series) {
      for (const Point& point : series.points) {
        if (std::isfinite(measure(point.*coordinate))) values.push_back(measure(point.*coordinate));
      }
    }
    if (!logarithmic || values.empty()) return;
    low_ = std::floor(std::ranges::min(values));
    high_ = std::max(low_ + 1, std::ceil(std::ranges::max(values)));
  }

  double place(double value) const {
    return from_ + (to_ - from_) * (measure(value) - low_) / (high_ - low_);
  }

  std::vector<double> ticks() const {
    if (!logarithmic_) return {0, 0.25, 0.5, 0.75, 1};
    std::vector<double> result;
    for (int power = static_cast<int>(low_); power <= high_; ++power) {
      result.push_back(std::pow(10, power));
      if (high_ - low_ > 2 || power == high_) continue;
      result.insert(result.end(), {2 * std::pow(10, power), 5 * std::pow(10, power)});
    }
    return result;
  }

 private:
  double measure(double value) const { return logarithmic_ ? std::log10(value) : value; }

  bool logarithmic_;
  double from_;
  double to_;
  double low_ = 0;
  double high_ = 1;
};

template <class Text>
void draw_text(std::ostream& out, Point at, const char* attributes, const Text& text) {
  out << "<text x='" << at.x << "' y='" << at.y << "' " << attributes << ">" << text << "</text>\n";
}

void draw_dot(std::ostream& out, Point at, const char* colour) {
  out << "<circle cx='" << at.x << "' cy='" << at.y << "' r='3.5' fill='" << colour << "'/>\n";
}

void draw_grid(std::ostream& out, const Axis& x, const Axis& y) {
  for (const double tick : x.ticks()) {
    out << "<path d='M" << x.place(tick) << ' ' << kTop << 'V' << kBottom << "' stroke='#ddd'/>\n";
    draw_text(out, {x.place(tick), kBottom + 18}, "text-anchor='middle'", tick);
  }
  for (const double tick : y.ticks()) {
    out << "<path d='M" << kLeft << ' ' << y.place(tick) << 'H' << kRight << "' stroke='#ddd'/>\n";
    draw_text(out, {kLeft - 8, y.place(tick) + 4}, "text-anchor='end'", tick);
  }
}

void draw_series(std::ostream& out, const std::vector<Point>& places, Plot::Kind kind,
                 const char* colour) {
  if (kind != Plot::Kind::kProfile) {
    for (const Point& place : places) draw_dot(out, place, colour);
  }
  if (kind == Plot::Kind::kPoints || places.empty()) return;
  out << "<path fill='none' stroke-width='2' stroke='" << colour << "' d='M" << places[0].x << ' '
      << places[0].y;
  for (const Point& place : places) {
    if (kind == Plot::Kind::kProfile) {
      out << 'H' << place.x << 'V' << place.y;
    } else {
      out << 'L' << place.x << ' ' << place.y;
    }
  }
  if (kind == Plot::Kind::kProfile) out << 'H' << kRight;
  out << "'/>\n";
}

}  // namespace

void Plot::write(const std::filesystem::path& path) const {
  const Axis x(*this, &Point::x, true, kLeft, kRight);
  const Axis y(*this, &Point::y, kind != Kind::kProfile, kBottom, kTop);
  std::ofstream out(path);
  out << "<svg xmlns='http://www.w3.org/2000/svg' width='" << kWidth << "' height='" << kHeight
      << "' font-family='sans-serif' font-size='13'>\n"
      << "<rect width='100%' height='100%' fill='white'/>\n";
  draw_text(out, {kLeft, 24}, "font-size='16'", title);
  draw_text(out, {(kLeft + kRight) / 2, kHeight - 12}, "text-anchor='middle'", x_label);
  draw_text(out, {-(kTop + kBottom) / 2, 18}, "text-anchor='middle' transform='rotate(-90)'",
            y_label);
  draw_grid(out, x, y);
  Point legend{kLeft + 4, kTop - 16};
  for (std::size_t k = 0; k < series.size(); ++k, legend.x += kLegendSpacing) {
    const char* colour = kColours[k % kColours.size()];
    draw_dot(out, legend, colour);
    draw_text(out, {legend.x + 10, legend.y + 4}, "", series[k].name);
    std::vector<Point> places;
    for (const Point& point : series[k].points) {
      const Point place{x.place(point.x), y.place(point.y)};
      if (std::isfinite(place.x + place.y)) places.push_back(place);
    }
    draw_series(out, places, kind, colour);
  }
  out << "</svg>\n" << std::flush;
  if (!out) throw std::runtime_error("cannot write " + path.string());
  std::printf("wrote %s\n", path.c_str());
}

}  // namespace keel::bench
