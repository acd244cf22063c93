#include "joint_functions.hpp"

namespace keel::capi {

JointFunctions::JointFunctions(const Problem& problem, Callback<keel_eval_fn> values)
    : values_(values), x_(problem.n), answer_(std::size_t{1} + problem.m) {}

template <JointFunctions::Part kPart>
int JointFunctions::give(const double* x, double* out, void* user) {
  JointFunctions& self = *static_cast<JointFunctions*>(user);
  const View point(x, self.x_.size());
  const bool known =
      self.asked_ != kNeither && self.asked_ != kPart && std::ranges::equal(point, self.x_);
  self.asked_ = kNeither;
  if (!known) {
    self.code_ = self.values_(x, self.answer_.data());
    copy(point, self.x_);
    self.asked_ = kPart;
  }
  const View answer = self.answer_;
  std::ranges::copy(kPart == kObjective ? answer.first(1) : answer.subspan(1), out);
  return self.code_;
}

void JointFunctions::serve(Problem& problem) {
  problem.objective = {give<kObjective>, this};
  problem.constraints = {give<kConstraints>, this};
}

std::shared_ptr<JointFunctions> JointFunctions::serve_copy(Problem& copy) const {
  auto own = std::make_shared<JointFunctions>(copy, values_);
  if (copy.objective.user == this) copy.objective.user = own.get();
  if (copy.constraints.user == this) copy.constraints.user = own.get();
  return own;
}

}  // namespace keel::capi
