// The verdict: whether a point is a solution. It is a function of the model, x and y alone. It
// knows no history, no start and no estimated scale. docs/notation.md has the formulas.
//
// Small residuals prove little, since any point has them in small enough units. So the point must
// also be accurate: each row holds to its resolution, and the decrease that Newton's step promises
// is below the resolution of f.
#pragma once

#include "core/verdict/decrease.hpp"
#include "core/verdict/noisy.hpp"

namespace keel {

struct Verdict {
  Status status = Status::kStalled;  // kSolved, kAcceptable, or this for neither
  Inequality test;                   // the first that failed for `tol`, or else the last that held
  bool rounded = false;              // acceptable because only rounding keeps it from `tol`
  NoisyVerdict noisy;                // if it holds, acceptable because only noise does

  bool success() const { return status != Status::kStalled; }
};

class Judge {
 public:
  Judge(Model& model, const Units& units, LocalCurvature& curvature, SharedKkt& kkt,
        const Reducer& reducer)
      : model_(model),
        units_(units),
        rows_(model, units, curvature, reducer),
        gradient_(model, units, curvature, reducer),
        decrease_(model, units, rows_, gradient_, kkt, reducer) {}

  // `measures` are those of w, and `acceptable_tol` may be zero. Costs about as much as an
  // iteration, and overwrites the shared factor. Collective.
  Verdict operator()(const Iterate& w, const Measures& measures, double tol, double acceptable_tol);

  // The part of the verdict that is for noisy models. It costs little.
  NoisyVerdict within_noise(const Iterate& w, double tol);

  // What else a successful verdict has found out about its point.
  const RowTest& rows() const { return rows_; }
  const DecreaseTest& decrease() const { return decrease_; }

 private:
  Inequality accuracy(const Iterate& w, double tol, bool whole = false);

  Model& model_;
  const Units& units_;
  RowTest rows_;
  GradientTest gradient_;
  DecreaseTest decrease_;
};

}  // namespace keel
