#include "methods/pdsqp/pdsqp.hpp"

#include "methods/pdsqp/knob.hpp"
#include "methods/pdsqp/residuals.hpp"
#include "methods/pdsqp/step.hpp"
#include "model/hessian.hpp"
#include "subproblem/primal_dual_merit.hpp"

namespace keel {
namespace pdsqp {
namespace {

constexpr Option kOptions[] = {
    real_option("pdsqp_nu", 1, 0, 1e6,
                "The weight of the multipliers' error in pdsqp's merit function. 0 gives the "
                "augmented Lagrangian."),
};
constexpr const Option& kNu = find_option(kOptions, "pdsqp_nu");

class PdSqp final : public Method {
 public:
  explicit PdSqp(const Environment& e)
      : model_(e.model), context_(e.context), monitor_(e.monitor),
        hessian_(e.model, e.context, Hessian::Need::kMatrix), step_(e),
        trial_(make_iterate(e.model)), estimate_(e.model.m()), work_(e.model.m()), workn_(e.model.n()) {}

  Status solve(Iterate& w, const Start& start) override {
    const Bounds& b = model_.bounds();
    hessian_.reset();
    step_.begin(w);
    nu_ = context_.options[kNu];
    copy(w.y, estimate_);
    delta_ = KNOB(D0, 1e-10);
    mu_ = KNOB(MU0, 1);
    rho_ = 0;
    vmax_ = KNOB(VMAX, 1e4) * std::max(1.0, violation(w.c, b));
    double phiv = std::max(1e3, 10*violation(w.c, b)), phio = std::max(1e3, 10*stationarity(w, b)), tau = 1e-2;
    int failures = 0, stuck = 0, idle = 0;
    (void)start;
    double ref = kInfinity, fd = KNOB(FD, 0);
    for (;;) {
      hessian_.evaluate(w.x, w.y);
      Symmetric h = hessian_.matrix();
      h.shift += rho_;
      const double eta0 = violation(w.c, b);
      if (!step_.compute(w, h, estimate_, delta_)) return Status::kStalled;
      for (int k = 0; k < KNOB(RES, 2) && idle <= KNOB(GRACE, 50); ++k) {
        combine(step_.solution().y, -1, estimate_, work_);
        const double growth = norm_inf(work_) / std::max(1.0, norm_inf(estimate_));
        const double cap = KNOB(DCAP, 1) * std::min(1.0, eta0) / std::max(1.0, norm_inf(estimate_));
        if (growth <= KNOB(GAM, 100) || delta_ * 2 > cap) break;
        delta_ = std::min(cap, delta_ * growth / KNOB(GAM2, 1));
        context_.log.detail("growth ", growth, " delta ", delta_);
        if (!step_.compute(w, h, estimate_, delta_)) return Status::kStalled;
      }
      combine(w.c, 1, step_.arc().jacobian_dx, work_);
      const double lin = violation(work_, b);
      const double alpha = search(w);
      const Arc& arc = step_.arc();
      const double shift = rho_ + step_.solution().shift;
      convex_ = shift == 0 && hessian_.exact();
      if (alpha < KNOB(ASMALL, 0.2)) {
        const double dd = dot(arc.dx, arc.dx);
        const double curv = dd > 0 ? std::abs(arc.curvature / dd) : 0;
        rho_ = std::max({KNOB(RUP, 4) * shift, KNOB(RMIN, 1e-8), KNOB(RC, 1) * curv * std::min(1e3, KNOB(ASMALL, 0.2) / alpha)});
      } else {
        rho_ *= alpha == 1 ? KNOB(RDOWN, 0.1) : KNOB(RMID, 0.5);
        if (rho_ < 1e-12) rho_ = 0;
      }
      if (alpha == 0) {
        if (++failures > 5) return Status::kStalled;
        continue;
      }
      failures = 0;
      bool refit = false;
      if (model_.m() > 0 && idle <= KNOB(GRACE, 50) && (shift > 0 || alpha < 1 || KNOB(LSALL, 0) > 0 || stationarity(trial_, b) > KNOB(LSG, 1e30) * std::max(1.0, norm_inf(trial_.g))) && KNOB(LS, 1) > 0 && step_.fit_multipliers(trial_, work_)) {
        const double before = stationarity(trial_, b);
        std::swap(work_, trial_.y);
        update_lagrangian_gradient(model_, trial_);
        refit = stationarity(trial_, b) < KNOB(LSK, 0.5) * before && norm_inf(trial_.y) <= KNOB(LSY, 10) * std::max(1.0, norm_inf(work_));
        if (!refit) {
          std::swap(work_, trial_.y);
          update_lagrangian_gradient(model_, trial_);
        }
      }
      hessian_.learn(w, trial_);
      std::swap(w, trial_);
      const double eta = violation(w.c, b), omega = stationarity(w, b) / std::max(1.0, norm_inf(w.g));
      const char* note = "F";
      ++idle;
      if (eta + 1e-5 * omega <= phiv) {
        phiv = (eta + 1e-5 * omega) / 2; idle = 0;
      }
      if (omega + 1e-5 * eta <= phio) {
        phio = (omega + 1e-5 * eta) / 2; idle = 0;
      }
      if (idle > KNOB(GRACE, 50) && alpha == 1 && omega <= tau) {
        tau /= 2; idle = 0;
      }
      if (idle <= KNOB(GRACE, 50)) note = refit ? "fit" : "";
      if (monitor_.finished(w, {.step = alpha, .delta = delta_, .rho = shift, .barrier = mu_, .note = note})) return monitor_.status();
      if (*note != 'F') {
        copy(w.y, estimate_);
        mu_ = std::min(KNOB(MUMAX, 1), mu_ * KNOB(MUUP, 4));
      }
      if (*note != 'F') {
        double floor = std::max(1e-16, std::min(KNOB(D0, 1e-10), KNOB(DR, 1e-8) * std::max(eta, omega)));
        if (lin > KNOB(LIN, 0.01) * eta0 && lin > KNOB(LINT, 1e-11)) floor = 1e-20;
        delta_ = std::max(std::min(floor, delta_), delta_ * (alpha >= KNOB(ADD, 0.2) ? KNOB(DDOWN, 0.1) : 1) * std::min(1.0, eta0 > 0 ? eta / eta0 : 1));
      } else if (idle == KNOB(GRACE, 50) + 1) {
        delta_ = std::max(delta_, std::min(fd, 1.0));
        fd /= 10;
      }
      if (eta < 0.9 * ref || eta < 1e-6 || lin < 0.5 * eta0) stuck = eta < 0.9 * ref || eta < 1e-6 ? 0 : stuck; else ++stuck;
      if (stuck == 0) ref = eta;
      if (stuck >= KNOB(STUCK, 12)) return Status::kInfeasible;
    }
  }

  bool ended_convex() const override { return convex_; }

 private:
  PrimalDualMerit merit(double mu) const { return {model_.bounds(), estimate_, mu, nu_}; }
  double slope(const Iterate& w, double mu) const {
    const Arc& a = step_.arc();
    return merit(mu).slope(w, a.dx, a.jacobian_dx, a.dy, context_.reducer);
  }

  double search(const Iterate& w) {
    const Arc& a = step_.arc();
    mu_ = std::max(mu_, delta_);
    trial_.f = w.f + dot(w.g, a.dx) + a.curvature / 2;
    combine(w.c, 1, a.jacobian_dx, trial_.c);
    combine(w.y, 1, a.dy, trial_.y);
    double need = 0, v2 = 0;
    for (Index i = 0; i < model_.m(); ++i) v2 += std::pow(w.c[i] - project(w.c[i], model_.bounds().row_lower[i], model_.bounds().row_upper[i]), 2);
    for (;; mu_ = std::max(delta_, mu_ / KNOB(MUF, 4))) {
      const double s = slope(w, mu_);
      const double m0 = merit(mu_).value(w, context_.reducer);
      const double noise = 10 * kEpsilon * std::abs(m0);
      const double change = merit(mu_).value(trial_, context_.reducer) - m0;
      need = std::min(0.0, std::max(s, 2 * change));
      if (mu_ == delta_ || (s < noise && change <= KNOB(PRED, 0.25) * std::max(s, -std::max(a.curvature, 0.0) - (1 + nu_) * v2 / mu_) + noise)) break;
    }
    const double lowest = std::max(delta_, mu_ * KNOB(RANGE, 1e-3));
    double alpha = std::min(1.0, KNOB(SMAX, 1e3) * std::max(1.0, norm_inf(w.x)) / norm_inf(a.dx));
    bool tried = KNOB(SOC, 1) == 0;
    for (int k = 0; k < 30; ++k) {
      step_.move(w, alpha, trial_);
      double next = 0.25 * alpha;
      const bool defined = evaluate_values(model_, trial_);
      if (defined && violation(trial_.c, model_.bounds()) <= vmax_) {
        next = 0.1 * alpha;
        for (double mu = mu_;; mu = std::max(lowest, mu / 10)) {
          const double m0 = merit(mu).value(w, context_.reducer);
          const double change = merit(mu).value(trial_, context_.reducer) - m0;
          const double s = std::min(slope(w, mu), need);
          if (change <= KNOB(ETA, 1e-2) * alpha * need + 10 * kEpsilon * std::max(std::abs(m0), KNOB(MFL, 1))) {
            if (!evaluate_derivatives(model_, trial_)) { next = 0.5 * alpha; break; }
            if (mu < mu_) mu_ = std::max(delta_, mu_ / KNOB(MUDN, 8));
            return alpha;
          }
          next = std::max(next, std::min(0.5 * alpha, -s * alpha * alpha / (2 * (change - s * alpha))));
          if (mu == lowest) break;
        }
      }
      if (defined && alpha == 1 && !tried && model_.m() > 0) {
        tried = true;
        if (step_.bend(w, trial_.c)) continue;
      }
      alpha = next;
      if (alpha * norm_inf(a.dx) < kEpsilon * 1e-3 * norm_inf(w.x) && alpha < 1e-3) break;
    }
    return 0;
  }

  Model& model_;
  Context& context_;
  Monitor& monitor_;
  Hessian hessian_;
  Step step_;
  Iterate trial_;
  Vector estimate_, work_, workn_;
  double nu_ = 1, delta_ = 0, mu_ = 1, rho_ = 0, vmax_ = 0;
  bool convex_ = false;
};

std::unique_ptr<Method> make(const Environment& environment) {
  return std::make_unique<PdSqp>(environment);
}

}  // namespace
}  // namespace pdsqp

const MethodEntry kPdSqp = {.name = "pdsqp", .make = pdsqp::make, .options = pdsqp::kOptions};

}  // namespace keel
