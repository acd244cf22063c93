// Line and point charts as SVG files.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace keel::bench {

struct Point {
  double x;
  double y;
};

struct Series {
  std::string name;
  std::vector<Point> points;  // those that cannot be placed on the axes are left out
};

// The x axis is logarithmic, and so is the y axis except in a profile, where it runs from 0 to 1.
struct Plot {
  enum class Kind { kPoints, kLines, kProfile };

  Kind kind;
  std::string title;
  std::string x_label;
  std::string y_label;
  std::vector<Series> series;

  // Also prints the file's name.
  void write(const std::filesystem::path& path) const;
};

}  // namespace keel::bench
