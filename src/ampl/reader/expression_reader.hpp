// The expressions of an .nl file, which are written in prefix order with a node on each line.
#pragma once

#include <vector>

#include "ampl/reader/header.hpp"
#include "ampl/reader/scanner.hpp"
#include "expression/terms/expression_builder.hpp"

namespace keel::ampl {

using expression::ExpressionBuilder;
using expression::Op;
using expression::Summand;
using expression::Sums;
using expression::TermModel;

// Each function starts with the scanner inside the first record of a segment. Nothing recurses, so
// expressions may nest to any depth.
class ExpressionReader {
 public:
  ExpressionReader(Scanner& scanner, const Header& header, TermModel& model);

  void read_row(Index row);
  void skip_expression();
  void read_defined_variable();  // a V segment
  void read_function();          // an F segment

 private:
  void read_nodes();
  void read_node(char letter);
  void read_rare_node(char letter);
  void read_operator(Index code);
  void read_special_operator(Index code);
  void read_piecewise_linear();
  void read_call();
  double read_constant(char letter);
  Index read_variable();
  Index intermediate_of(Index variable) const;
  void start_chain(Op op);

  Scanner& scanner_;
  TermModel& model_;
  ExpressionBuilder builder_;
  std::vector<Index> defined_variables_;  // the intermediate of each, once it has been read
  std::int64_t room_for_operands_;
};

}  // namespace keel::ampl
