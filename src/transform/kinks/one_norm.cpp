#include "transform/kinks/one_norm.hpp"

#include "transform/extension.hpp"

namespace keel {
namespace {

class OneNorm final : public Extension {
 public:
  OneNorm(const Problem& original, Index count, Context& context)
      : Extension(original, count, 0, terms(original, count), {}, context),
        count_(count),
        first_p_(original.n - count),
        first_row_(original.m - count),
        costs_(count),
        rows_(original.m) {}

  // A residual of no weight has no part in the fit. Its row is set free, or p and q would drift.
  bool refresh() override {
    if (original_.one_norm == nullptr || !follows_original()) return false;
    Bounds& bounds = derived_.bounds;
    for (Index k = 0; k < count_; ++k) {
      costs_[k] = std::sqrt(original_.one_norm->weight(k));
      const double room = costs_[k] > 0 ? 0 : kInfinity;
      bounds.row_lower[first_row_ + k] = -room;
      bounds.row_upper[first_row_ + k] = room;
      for (const Index j : {p(k), q(k)}) {
        bounds.lower[j] = 0;
        bounds.upper[j] = costs_[k] > 0 ? kInfinity : 0;
      }
    }
    return true;
  }

  // p is the positive part of r already, so the row holds the negative one.
  void complete_start(Span x) override {
    if (!evaluate(original_.constraints, x, rows_)) return;
    for (Index k = 0; k < count_; ++k) x[q(k)] = std::max(0.0, -rows_[first_row_ + k]);
  }

  void complete_multipliers(View x, Span y) override {
    for (Index k = 0; k < count_; ++k) {
      if (x[p(k)] != x[q(k)]) y[first_row_ + k] = std::copysign(costs_[k], x[p(k)] - x[q(k)]);
    }
  }

  void correct(const Result& derived, Result& original) override {
    for (Index k = 0; k < count_; ++k) {
      const double r = derived.c[first_row_ + k] + derived.x[p(k)] - derived.x[q(k)];
      original.objective += costs_[k] * (std::abs(r) - derived.x[p(k)] - derived.x[q(k)]);
      original.x[p(k)] = r;
      original.c[first_row_ + k] = 0;
    }
  }

 private:
  static std::vector<LinearTerm> terms(const Problem& original, Index count) {
    std::vector<LinearTerm> all(count);
    for (Index k = 0; k < count; ++k) all[k] = {original.m - count + k, original.n + k, 1};
    return all;
  }

  Index p(Index k) const { return first_p_ + k; }
  Index q(Index k) const { return original_.n + k; }

  double added_value(const double* x) const override {
    return dot(costs_, View(x + p(0), count_)) + dot(costs_, View(x + q(0), count_));
  }
  void add_gradient(const double* /*x*/, double* g) const override {
    for (const Index first : {p(0), q(0)}) axpy(1, costs_, Span(g + first, count_));
  }

  std::string added_variable_label(Index k) const override {
    return original_.variable_label(p(k));
  }
  std::string added_row_label(Index /*k*/) const override { return ""; }

  Index count_;
  Index first_p_;
  Index first_row_;
  Vector costs_;
  Vector rows_;
};

}  // namespace

std::unique_ptr<Reformulation> reformulate_one_norm(const Problem& problem, Context& context) {
  if (problem.one_norm == nullptr) return nullptr;
  return std::make_unique<OneNorm>(problem, problem.one_norm->count, context);
}

}  // namespace keel
