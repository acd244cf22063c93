#include "core/verdict/rows.hpp"

namespace keel {

RowTest::RowTest(Model& model, const Units& units, const LocalCurvature& probes,
                 const Reducer& reducer)
    : model_(model),
      units_(units),
      probes_(probes),
      reducer_(reducer),
      terms_(model.m()),
      resolutions_(model.m()),
      x_(model.n()),
      c_(model.m()),
      linear_change_(model.m()) {}

std::span<const RowTerms> RowTest::measure(const Iterate& w) {
  measure_rows(w, model_.jacobian_pattern(), units_, terms_);
  return terms_;
}

Inequality RowTest::run(const Iterate& w, View moves, double tol) {
  measure(w);
  for (Index i = 0; i < model_.m(); ++i)
    resolutions_[i] = terms_[i].rounding() + kTolShare * tol * total(i);
  if (model_.offers().jacobian_matrix ? !worst(w).holds() : reducer_.any(model_.m() > 0))
    probe(w, moves, tol);
  return worst(w);
}

double RowTest::violation(const Iterate& w, Index i) const {
  const Bounds& bounds = model_.bounds();
  return std::abs(w.c[i] - project(w.c[i], bounds.row_lower[i], bounds.row_upper[i]));
}

Inequality RowTest::worst(const Iterate& w) const {
  WorstInequality found("the violation of a constraint");
  for (Index i = 0; i < model_.m(); ++i)
    found.add(violation(w, i), resolutions_[i], units_.scaling.rows[i]);
  return found.gather(reducer_);
}

// Widens the resolutions by the change of c over a probe that J does not explain. With a stored J
// that is the noise of c. Without one it is the whole change, which stands in for the row's terms.
void RowTest::probe(const Iterate& w, View moves, double tol) {
  for (int stream = 0; stream < kProbes; ++stream) {
    probes_.place_probe(w, moves, 1, stream, x_);
    if (!model_.constraints(x_, c_)) continue;
    axpy(-1, w.x, x_);
    multiply(model_.jacobian_pattern(), w.jacobian, x_, linear_change_);
    for (Index i = 0; i < model_.m(); ++i) {
      const double most = model_.offers().jacobian_matrix ? kLargestNoise * total(i)
                                                          : kMostUnits * tol * units_.of_row(i);
      double change = kNoiseFactor * std::abs(c_[i] - w.c[i] - linear_change_[i]);

      // Terms of random signs may cancel, and those of fixed variables do not show at all.
      if (!model_.offers().jacobian_matrix)
        change = change > 0 ? change / kTolShare : kTolShare * tol * units_.of_row(i);
      resolutions_[i] = std::max(resolutions_[i], std::min(change, most));
    }
  }
}

bool RowTest::only_rounding_remains(const Iterate& w, double tol) const {
  bool beyond = false;
  for (Index i = 0; i < model_.m() && model_.offers().jacobian_matrix; ++i)
    beyond = beyond || violation(w, i) > terms_[i].rounding() + tol * units_.of_row(i);
  return !reducer_.any(beyond);
}

double RowTest::blur(const Iterate& w) const {
  double largest = 0;
  for (Index i = 0; i < model_.m() && length(model_.linear_rows()) < model_.m(); ++i) {
    const double size = std::max(units_.of_row(i), std::abs(w.c[i]));
    largest = std::max(largest, terms_[i].rounding() / size);
  }
  return reducer_.max(largest);
}

}  // namespace keel
