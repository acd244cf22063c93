// The one KktSolver of a handle, for the model's two patterns. It is analysed when it is first
// needed, and only for models that offer a Jacobian matrix.
#pragma once

#include <optional>

#include "core/common_options.hpp"
#include "core/context.hpp"
#include "core/model.hpp"
#include "linalg/kkt.hpp"

namespace keel {

class SharedKkt {
 public:
  SharedKkt(const Model& model, Context& context) : model_(model), context_(context) {}

  KktSolver& operator()() {
    if (!solver_) {
      solver_.emplace(model_.hessian_pattern(), model_.jacobian_pattern(),
                      context_.statistics.factorizations, context_);
      ++context_.statistics.analyses;
      begin_solve();
    }
    return *solver_;
  }

  void begin_solve() {
    if (solver_) solver_->set_threads(context_.threads);
  }

 private:
  const Model& model_;
  Context& context_;
  std::optional<KktSolver> solver_;
};

}  // namespace keel
