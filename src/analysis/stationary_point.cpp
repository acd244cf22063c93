#include "analysis/stationary_point.hpp"

namespace keel {
namespace {

// Has the model mark undefined derivatives for as long as it lives.
class Marking {
 public:
  Marking(UserModel& model, std::span<char> marks) : model_(model) { model_.undefined_in = marks; }
  ~Marking() { model_.undefined_in = {}; }
  Marking(const Marking&) = delete;
  Marking& operator=(const Marking&) = delete;

  UserModel& model() const { return model_; }

 private:
  UserModel& model_;
};

}  // namespace

StationaryPoint::StationaryPoint(const Problem& problem, UserModel& model, View x, View multipliers,
                                 View typical)
    : undefined_in(problem.n),
      at(problem, Marking(model, undefined_in).model(), x, typical),
      hessian_pattern(model.hessian_pattern()),
      y(multipliers.begin(), multipliers.end()),
      g(problem.n),
      hessian(hessian_pattern.nonzeros()) {
  if (!model.gradient(x, g)) refuse_undefined(problem, model);

  // With g = 0, as in a system of equations, y = 0 is exact, and what the solve left of y is noise.
  if (norm_inf(g) == 0) fill(y, 0);
  const Marking marking(model, undefined_in);
  if (!model.hessian(x, 1, y, hessian)) refuse_undefined(problem, model);
}

void StationaryPoint::gradient_change(View dx, View dy, Span out) const {
  multiply(hessian_pattern, Symmetric{hessian, 0, {}}, dx, out);
  for (Index j = 0; j < length(out); ++j) {
    for (Index p = at.pattern.starts[j]; p < at.pattern.starts[j + 1]; ++p) {
      out[j] += at.jacobian[p] * dy[at.pattern.indices[p]];
    }
  }
}

}  // namespace keel
