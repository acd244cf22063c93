// The expressions of an .nl file, which are written in prefix order with a node on each line. They
// become expressions of the C ABI.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "ampl/imported_functions.hpp"
#include "ampl/reader/header.hpp"
#include "ampl/reader/scanner.hpp"
#include "keel/keel.h"

namespace keel::ampl {

// Nothing recurses, so expressions may nest to any depth.
class ExpressionReader {
 public:
  ExpressionReader(Scanner& scanner, const Header& header, keel_solver* solver,
                   ImportedFunctions& imported);

  // Each of these starts with the scanner inside the first record of a segment.
  keel_expr read_expression();
  void skip_expression();
  void read_defined_variable();  // a V segment
  void read_function();          // an F segment

  // These fail, with the scanner's place, if the library refuses.
  keel_expr variable(Index j) const { return variables_[j]; }
  keel_expr constant(double value);
  keel_expr apply(int operation, std::span<const keel_expr> arguments) const;
  keel_expr linear_sum(std::span<const double> coefficients,
                       std::span<const keel_expr> terms) const;

 private:
  // An operator whose operands are being read.
  struct Open {
    int operation;  // a KEEL_OP_ value, or one that compose() builds from several
    Index count;
    Index missing;
    Index function = kNone;
  };

  struct Constant {
    std::uint64_t bits = 0;
    keel_expr node = 0;
  };

  void read_node(char letter);
  void read_rare_node(char letter);
  void read_operator(Index code);
  void read_special_operator(Index code);
  void read_list(int operation);
  void read_piecewise_linear();
  void read_call();
  double read_constant(char letter);
  keel_expr read_variable();
  void push(keel_expr node, ArgumentKind kind);
  ArgumentKind kind_of_result(const Open& open) const;
  keel_expr finish(const Open& open);
  keel_expr compose(const Open& open, std::span<const keel_expr> operands);
  keel_expr checked(keel_expr node) const;
  [[noreturn]] void fail_string() const;

  Scanner& scanner_;
  keel_solver* solver_;
  ImportedFunctions& imported_;
  Index n_;
  std::vector<keel_expr> variables_;  // then the defined ones, which are 0 until they are read
  std::int64_t room_for_operands_;
  bool skipping_ = false;

  // The operands that the open operators have so far.
  std::vector<Open> open_;
  std::vector<keel_expr> operands_;
  std::vector<ArgumentKind> kinds_;

  // Most models repeat a few numbers, and each of those needs only one node.
  std::array<Constant, 256> recent_constants_{};
};

}  // namespace keel::ampl
