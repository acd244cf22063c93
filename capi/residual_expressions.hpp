// Residuals that are expressions: those that the user set, or squares that Keel found in the
// objective. They have an evaluator of their own, in which they are the constraints.
#pragma once

#include "expression/evaluator.hpp"
#include "expression/squares.hpp"
#include "model/loss.hpp"
#include "model/problem.hpp"

namespace keel::capi {

class ResidualExpressions {
 public:
  // Which squares of the objective become residuals.
  enum class Squares { kNone, kWide, kAll };

  ResidualExpressions(expression::Formulas& formulas, Problem& problem)
      : formulas_(formulas), problem_(problem) {}

  bool declared() const { return !nodes_.empty() && squares_ == Squares::kNone; }

  // Empty: the residuals are callbacks, or there are none.
  void declare(std::vector<Index> nodes);

  // What would help a solve with these options. `eligible`: Keel gives the whole Hessian.
  Squares choose(const Options& options, bool eligible);
  Squares squares() const { return squares_; }

  // Takes those squares out of the objective. Follows forget_squares().
  void recognize(Squares squares);
  void forget_squares();

  // What the main evaluator is to compute.
  expression::Roots other_roots() const;

  // Gives the problem the callbacks and patterns of the residuals.
  void prepare(bool needs_hessian, int threads);

  // For a copy of the problem that another thread uses. Its `owned` is extended.
  bool runs_users_code() const;
  void copy_for_thread(Problem& copy) const;

  // Before a solve, and before derivatives by parameters are asked for after it.
  void begin_solve(const Options& options);
  void complete_formulas();

 private:
  struct Found {
    expression::SumOfSquares sum;
    std::vector<char> wide;  // by square; empty unless those that are would fill the Hessian
    bool pure = false;       // the objective is squares and constants
  };

  expression::Roots roots() const { return {formulas_.graph, expression::kNone, nodes_}; }
  Found search() const;

  expression::Formulas& formulas_;
  Problem& problem_;
  std::vector<Index> nodes_;
  std::optional<Found> found_;
  Squares squares_ = Squares::kNone;
  Index rest_ = expression::kNone;  // the objective without the squares
  std::unique_ptr<expression::Evaluator> evaluator_;
  expression::EvaluatorOptions options_;

  // The model with the losses written out in its objective.
  expression::Formulas whole_{0};
  bool has_whole_ = false;
  option::Loss loss_ = option::Loss::kSquared;
  double loss_scale_ = 1;
};

}  // namespace keel::capi
