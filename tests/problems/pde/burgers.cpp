#include "problems/pde/burgers.hpp"

namespace keel::test {

double Burgers::objective(View x) const {
  const auto integral_of_square = [&](double a, double b) {
    return width_ * (a * a + a * b + b * b) / 3;
  };
  double sum = 0;
  for (Index i = 0; i < cells_; ++i) {
    sum += integral_of_square(misfit(x, i), misfit(x, i + 1)) +
           kAlpha * integral_of_square(x[control(i)], x[control(i + 1)]);
  }
  return sum / 2;
}

void Burgers::gradient(View x, Span g) const {
  const auto add_end = [&](Index end, Index other) {
    add_at(g, state(end), width_ * (2 * misfit(x, end) + misfit(x, other)) / 6);
    g[control(end)] += kAlpha * width_ * (2 * x[control(end)] + x[control(other)]) / 6;
  };
  fill(g, 0);
  for (Index i = 0; i < cells_; ++i) {
    add_end(i, i + 1);
    add_end(i + 1, i);
  }
}

void Burgers::constraints(View x, Span c) const {
  const auto source = [&](Index i) {
    const double t = i * width_;
    return x[control(i)] + 2 * (kNu + t * t * t);
  };
  for (Index i = 1; i < cells_; ++i) {
    const double left = u(x, i - 1);
    const double here = u(x, i);
    const double right = u(x, i + 1);
    c[state(i)] = kNu * (2 * here - left - right) / width_ +
                  (right - left) * (left + here + right) / 6 -
                  width_ * (source(i - 1) + 4 * source(i) + source(i + 1)) / 6;
  }
}

}  // namespace keel::test
