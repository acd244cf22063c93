// From the predictor to the trial step: the Cauchy step (1.6), then an SQP step if it keeps the
// decrease that (1.7) asks for.
#pragma once

#include "methods/s2qp/elastic_qp.hpp"
#include "methods/s2qp/equality_qp.hpp"
#include "methods/s2qp/options.hpp"

namespace keel::s2qp {

struct Step {
  Vector x;
  Vector y;             // the multipliers themselves, not their change
  double decrease = 0;  // of the faithful model
  const char* kind = "";
};

class FullStep {
 public:
  FullStep(const Environment& environment, PenaltyModel& penalty, ElasticQp& qp);

  const Step& cauchy(const Iterate& w, const Symmetric& faithful, const QpSolution& predictor);

  // The SQP step goes up to `radius` from its base point.
  const Step& compute(const Iterate& w, const Symmetric& faithful, const QpSolution& predictor,
                      double radius);

 private:
  bool inequality_step(const Iterate& w, const Symmetric& faithful, const QpSolution& predictor,
                       double radius);
  bool equality_step(const Iterate& w, const Symmetric& faithful, const QpSolution& predictor,
                     double radius);

  const Bounds& bounds_;
  const Options& options_;
  PenaltyModel& penalty_;
  ElasticQp& qp_;
  EqualityQp equality_qp_;
  QpSolution solution_;
  Step cauchy_;
  Step full_;
  Vector candidate_;
};

}  // namespace keel::s2qp
