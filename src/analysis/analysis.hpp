// What one handle can be asked after a solve. It checks that a question has an answer, evaluates
// the model when first needed, and keeps what the next question can use again.
#pragma once

#include <memory>
#include <optional>

#include "analysis/conflict.hpp"
#include "analysis/dependence.hpp"
#include "analysis/history.hpp"
#include "analysis/outcome.hpp"
#include "model/loss.hpp"

namespace keel {

namespace expression {
struct Formulas;
class ParameterDerivatives;
}  // namespace expression

struct ActiveSet;
class Covariance;
class DerivedAnalysis;
class FittedPoint;
class DifferencedPoint;
struct Findings;
struct StationaryPoint;
class Sensitivity;

class Analysis {
 public:
  Analysis(const Problem& problem, Context& context);
  ~Analysis();
  Analysis(const Analysis&) = delete;
  Analysis& operator=(const Analysis&) = delete;

  // ---- For the driver ----

  void begin_solve();
  void note_iterate() { history_.add(context_.statistics); }
  void end_solve(Outcome outcome);

  // A brief search after an infeasible ending, as a part of that solve and with its model. Returns
  // the sentence for the message, or "" if it was cut short.
  std::string explain_infeasibility(UserModel& model,
                                    const std::function<double()>& flops_of_solve);

  // Follows the option report_file. A failure is logged and added to the message.
  void write_requested_report(std::string& message);

  // The last solve no longer describes the problem: its bounds have changed, or its structure.
  void forget_solve();
  void forget_structure();

  // Whether a question is being answered, so that callbacks may be running.
  bool busy() const;

  // The analysis of a problem that is solved in place of this one, to which questions about the
  // solution then go. It is kept until forget_structure().
  Analysis& derive(const Problem& derived);

  // ---- Questions. Each throws an Error if it has no answer, and changes no statistic. ----

  void sensitivity(View variable_shift, View constraint_shift, Span dx, Span dy, Span dz);
  void adjoint(View w, Span by_variable_shift, Span by_constraint_shift);
  void inverse_reduced_hessian(std::span<const Index> variables, Span matrix);
  const BoundList& weakly_active();

  // Follows a sensitivity: its estimated relative error if differences went into it, and else 0.
  double difference_error() const;

  // For parameters that are nodes of the formulas from which the problem was made.
  void parameter_sensitivity(const expression::Formulas& formulas,
                             std::span<const Index> parameters, View shifts, Span dx, Span dy,
                             Span dz);
  void parameter_adjoint(const expression::Formulas& formulas, View w,
                         std::span<const Index> parameters, Span gradient);

  const Dependence& find_dependence(View x);
  const Dependence& last_dependence() const;
  const Conflict& find_conflict();

  // For a problem with residuals.
  View residuals();
  void ask_covariance(const std::function<void(Covariance&)>& question);

  // `message` is that of the ending.
  void write_report(const std::string& path, const std::string& message);

 private:
  template <class Question>
  decltype(auto) answer(Question question);
  const Outcome& outcome() const;
  bool has_small_conflict() const;
  void require_model() const;
  UserModel& model();
  UserModel& second_order_model();
  const ActiveSet& active_set();
  Sensitivity& factored();
  expression::ParameterDerivatives& by_parameters(const expression::Formulas& formulas);
  KktSolver& kkt();
  FittedPoint& fitted();
  Covariance& covariance();
  std::string describe_fit();
  Findings gather_findings(bool evaluate);
  Findings gather_own_findings(bool evaluate);
  void write_report(const std::string& path, const std::string& message, bool evaluate);

  const Problem& problem_;
  Context& context_;
  History history_;
  std::optional<Outcome> outcome_;
  bool solved_once_ = false;
  bool busy_ = false;
  double difference_error_ = 0;

  // Each of these may refer to those above it.
  std::unique_ptr<UserModel> model_;
  std::unique_ptr<DifferencedPoint> differenced_;
  std::unique_ptr<KktSolver> own_kkt_;  // for when the solve's own does not serve
  std::unique_ptr<StationaryPoint> point_;
  std::unique_ptr<ActiveSet> active_;
  std::unique_ptr<Sensitivity> sensitivity_;
  std::unique_ptr<expression::ParameterDerivatives> by_parameters_;

  std::unique_ptr<DerivedAnalysis> derived_;
  Loss loss_;  // of the last solve
  std::unique_ptr<FittedPoint> fitted_;
  std::unique_ptr<Covariance> covariance_;
  std::optional<Dependence> dependence_;
  std::optional<Conflict> conflict_;
  bool searched_in_full_ = false;  // for that conflict
};

}  // namespace keel
