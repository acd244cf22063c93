#include "transform/fit/form.hpp"

#include "core/common_options.hpp"
#include "core/status.hpp"
#include "core/text.hpp"
#include "model/loss.hpp"
#include "model/user_pattern.hpp"

namespace keel {
namespace {

void require_storable(double rows, double columns, const char* what, const char* call) {
  if (rows * columns <= kLargestSize) return;
  throw Error(KEEL_ERROR_UNSUPPORTED,
              text("with no pattern ", what, " is dense, and has more than ", kLargestSize,
                   " entries; give its pattern to ", call));
}

}  // namespace

void FitForm::lift_for_one_norm(const Problem& problem, const Options& options) {
  if (problem.residuals->by_products() ||
      (problem.m > 0 && problem.jacobian_product && !problem.jacobian_pattern)) {
    throw Error(KEEL_ERROR_UNSUPPORTED,
                "loss=l1 needs the Jacobians as matrices; loss=soft_l1 works from products");
  }
  if (3.0 * problem.residuals->count + problem.n + problem.m > kLargestSize)
    throw Error(KEEL_ERROR_UNSUPPORTED, "there are too many residuals for loss=l1");
  one_norm = lifts_all = true;
  lifted = problem.residuals->count;
  if (options.choice<option::Hessian>(option::kHessian) == option::Hessian::kLbfgs)
    curvature = Curvature::kNone;
}

FitForm::FitForm(const Problem& problem, const Options& options, bool augmented)
    : given_hessian(problem.hessian), given_residual_hessian(problem.residuals->hessian) {
  const Residuals& residuals = *problem.residuals;
  if (!residuals.pattern && !residuals.product) {
    require_storable(residuals.count, residuals.columns, "the residuals' Jacobian",
                     "keel_set_residual_jacobian");
  }
  if (!problem.jacobian_pattern && !problem.jacobian_product)
    require_storable(problem.m, problem.n, "the Jacobian", "keel_set_jacobian");
  if (Loss(residuals, options).one_norm()) {
    lift_for_one_norm(problem, options);
    return;
  }
  if (options.choice<option::Hessian>(option::kHessian) == option::Hessian::kLbfgs) {
    curvature = Curvature::kNone;
    return;
  }
  if (residuals.by_products() || (problem.hessian_product && !problem.hessian) ||
      (problem.m > 0 && problem.jacobian_product && !problem.jacobian_pattern) ||
      options.choice<option::LinearSolver>(option::kLinearSolver) ==
          option::LinearSolver::kIterative) {
    curvature = Curvature::kProducts;
    return;
  }
  const auto system = augmented ? option::FitSystem::kAugmented
                                : options.choice<option::FitSystem>(option::kFitSystem);
  if (system == option::FitSystem::kNormal) return;

  const auto for_each_block = [&](auto visit) {
    if (!residuals.pattern) return visit(residuals.columns, residuals.count);
    const RowBlocks& blocks = residuals.pattern->blocks;
    for (Index b = 0; b < blocks.blocks(); ++b) visit(blocks[b].width(), blocks[b].height);
  };
  WideRows wide;
  for_each_block([&](Index width, Index height) { wide.add(width, height); });
  if (wide.too_dense(residuals.columns)) widest = kWideRow;
  lifts_all = system == option::FitSystem::kAugmented;
  for_each_block(
      [&](Index width, Index height) { lifted += lifts_all || width > widest ? height : 0; });
  if (2.0 * lifted + problem.n + problem.m > kLargestSize) {
    throw Error(KEEL_ERROR_UNSUPPORTED,
                "there are too many residuals for the augmented system; use fit_system=normal");
  }
}

}  // namespace keel
