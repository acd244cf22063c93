#include "ampl/reader/segments.hpp"

#include <algorithm>
#include <array>
#include <limits>
#include <stdexcept>
#include <string>
#include <utility>

#include "ampl/reader/expression_reader.hpp"

namespace keel::ampl {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// Segments may come in any order. Here rows m, m + 1, ... are the objectives.
class SegmentReader {
 public:
  SegmentReader(Scanner& scanner, const Header& header, NlFile& file)
      : scanner_(scanner),
        header_(header),
        file_(file),
        n_(header.variables),
        m_(header.constraints),
        expressions_(scanner, header, file.solver.get(), *file.imported),
        zero_(expressions_.constant(0)),
        nonlinear_parts_(std::size_t{1} + m_, zero_),
        linear_parts_(nonlinear_parts_),
        has_expression_(to_index(std::size_t{0} + header.constraints + header.objectives)),
        has_linear_part_(has_expression_.size()),
        last_row_(header.variables, kNone),
        column_sizes_(header.variables) {
    file_.data.start.x.resize(header.variables);
  }

  void read_all() {
    while (scanner_.try_next_record()) read_segment(scanner_.letter());
    check_nothing_is_missing();
    check_column_sizes();
    set_rows();
  }

 private:
  void read_segment(char letter) {
    ModelData& data = file_.data;
    switch (letter) {
      case 'C':
        return read_row(claim(has_expression_, constraint(), letter));
      case 'O':
        return read_objective(claim(has_expression_, objective(), letter));
      case 'J':
        return read_linear_part(claim(has_linear_part_, constraint(), letter));
      case 'G':
        return read_linear_part(claim(has_linear_part_, objective(), letter));
      case 'V':
        return expressions_.read_defined_variable();
      case 'F':
        return expressions_.read_function();
      case 'S':
        return read_suffix();
      case 'x':
        return read_start(data.start.x, n_, "variable");
      case 'd':
        return read_start(data.start.duals, m_, "constraint");
      case 'b':
        return read_bounds(data.x_lower, data.x_upper, n_, "variable");
      case 'r':
        return read_bounds(data.c_lower, data.c_upper, m_, "constraint");
      case 'k':
      case 'K':
        return read_column_ends(letter);
      default:
        scanner_.fail("expected the letter of a segment, but found " + quoted({&letter, 1}) +
                      "; the segment before may be longer than it says");
    }
  }

  Index constraint() { return scanner_.index(header_.constraints, "constraint"); }
  Index objective() { return m_ + scanner_.index(header_.objectives, "objective"); }

  std::string row_name(Index row) const {
    return row < m_ ? "constraint " + std::to_string(row) : "objective " + std::to_string(row - m_);
  }

  Index claim(std::vector<bool>& seen, Index row, char letter) {
    if (seen[row]) scanner_.fail(row_name(row) + " has a second " + letter + " segment");
    seen[row] = true;
    return row;
  }

  void read_objective(Index row) {
    const bool maximize = scanner_.integer() != 0;
    if (row > m_) return expressions_.skip_expression();
    file_.sense = maximize ? -1 : 1;
    read_row(row);
  }

  void read_row(Index row) { nonlinear_parts_[row] = expressions_.read_expression(); }

  void read_linear_part(Index row) {
    terms_.clear();
    coefficients_.clear();
    const Index count = scanner_.count("entries");
    (row < m_ ? jacobian_entries_ : gradient_entries_) += count;
    for (Index k = 0; k < count; ++k) {
      scanner_.next_record();
      const Index j = scanner_.index(n_, "variable");
      const double coefficient = scanner_.number();
      if (std::exchange(last_row_[j], row) == row) {
        scanner_.fail(row_name(row) + " lists variable " + std::to_string(j) + " twice");
      }
      if (row < m_) ++column_sizes_[j];
      if (coefficient == 0) continue;
      terms_.push_back(expressions_.variable(j));
      coefficients_.push_back(coefficient);
    }
    if (row <= m_ && !terms_.empty())
      linear_parts_[row] = expressions_.linear_sum(coefficients_, terms_);
  }

  // Each row becomes a sum, even of zeros, since the library takes no condition as a row.
  void set_rows() {
    std::vector<keel_expr>& rows = nonlinear_parts_;
    for (Index row = 0; row <= m_; ++row) {
      rows[row] = expressions_.apply(KEEL_OP_SUM, std::array{rows[row], linear_parts_[row]});
    }
    if (file_.sense < 0) rows[m_] = expressions_.apply(KEEL_OP_NEGATIVE, {&rows[m_], 1});
    keel_solver* const solver = file_.solver.get();
    if (keel_set_objective_expression(solver, rows[m_]) < 0 ||
        keel_set_constraint_expressions(solver, rows.data()) < 0) {
      scanner_.fail(keel_message(solver));
    }
    rows.pop_back();
    file_.constraints = std::move(rows);
  }

  void read_start(std::vector<double>& values, Index size, const char* what) {
    for (Index count = scanner_.count("starting values"); count > 0; --count) {
      values.resize(size);
      scanner_.next_record();
      const Index k = scanner_.index(size, what);
      values[k] = scanner_.number();
    }
  }

  void read_bounds(std::vector<double>& lower, std::vector<double>& upper, Index size,
                   const char* what) {
    enum Kind : char { kBoth = '0', kUpper, kLower, kFree, kEqual, kPaired };
    if (!lower.empty()) scanner_.fail(std::string("the ") + what + "s' bounds are given twice");
    lower.assign(size, -kInfinity);
    upper.assign(size, kInfinity);
    for (Index k = 0; k < size; ++k) {
      scanner_.next_record();
      const char kind = scanner_.letter();
      if (kind == kPaired && &lower == &file_.data.c_lower) {
        read_pair(k);
        continue;
      }
      if (kind < kBoth || kind > kEqual) {
        scanner_.fail(std::string("expected the bounds of ") + what + " " + std::to_string(k) +
                      ", which begin with 0 to 4, but found " + quoted({&kind, 1}));
      }
      if (kind != kUpper && kind != kFree) lower[k] = scanner_.number();
      if (kind == kBoth || kind == kUpper) upper[k] = scanner_.number();
      if (kind == kEqual) upper[k] = lower[k];
    }
  }

  // The flags say which bounds the variable has. With just one, the row has the bound 0 on that
  // side.
  void read_pair(Index row) {
    enum Flags : Index { kNeither, kLower, kUpper, kBoth };
    const Index flags = scanner_.integer();
    const Index variable = scanner_.integer();
    if (flags < kNeither || flags > kBoth || variable < 1 || variable > n_) {
      scanner_.fail(row_name(row) + " is complementary, so it needs flags from 0 to 3 and a " +
                    "variable from 1 to " + std::to_string(n_));
    }
    if (flags == kLower || flags == kNeither) file_.data.c_lower[row] = 0;
    if (flags == kUpper || flags == kNeither) file_.data.c_upper[row] = 0;
    file_.paired_variables.push_back(variable - 1);
    file_.paired_constraints.push_back(row);
  }

  // The number of Jacobian entries up to each column but the last; with K, the number in each.
  void read_column_ends(char letter) {
    const Index count = scanner_.integer();
    if (count != n_ - 1 && (count != 0 || n_ > 0)) {
      scanner_.fail(std::string("the ") + letter +
                    " segment must have one entry less than there are variables");
    }
    column_ends_place_ = scanner_.place() + ": the " + letter;
    column_ends_.resize(std::max(count, 0));
    std::int64_t before = 0;
    for (std::int64_t& end : column_ends_) {
      scanner_.next_record();
      end = before + scanner_.integer();
      if (letter == 'K') before = end;
    }
  }

  void read_suffix() {
    constexpr Index kOwnerBits = 3;
    constexpr Index kRealBit = 4;
    const Index kind = scanner_.integer();
    const Index count = scanner_.count("values of a suffix");
    Suffix& suffix = file_.suffixes.emplace_back();
    suffix.owner = static_cast<Suffix::Owner>(kind & kOwnerBits);
    suffix.name = scanner_.name();
    suffix.size = std::array{n_, m_, header_.objectives, 1}[kind & kOwnerBits];
    const char* what =
        std::array{"variable", "constraint", "objective", "problem"}[kind & kOwnerBits];
    for (Index k = 0; k < count; ++k) {
      scanner_.next_record();
      const Index index = scanner_.index(suffix.size, what);
      suffix.entries.emplace_back(index,
                                  (kind & kRealBit) != 0 ? scanner_.number() : scanner_.integer());
    }
  }

  [[noreturn]] void fail_without(const std::string& what) const {
    scanner_.fail("the file ends without " + what + "; it may be truncated");
  }

  void check_nothing_is_missing() const {
    for (Index row = 0; row < std::ssize(has_expression_); ++row) {
      if (has_expression_[row] || (header_.nonlinear_constraints <= row && row < m_)) continue;
      fail_without("the expression of " + row_name(row));
    }
    if (std::ssize(file_.data.x_lower) < n_) fail_without("the variables' bounds");
    if (std::ssize(file_.data.c_lower) < m_) fail_without("the constraints' bounds");
    check_total(jacobian_entries_, header_.jacobian_entries, "Jacobian");
    check_total(gradient_entries_, header_.gradient_entries, "gradient");
  }

  void check_total(std::int64_t found, Index declared, const char* what) const {
    if (found == declared) return;
    scanner_.fail("the file ends with " + std::to_string(found) + " of the " +
                  std::to_string(declared) + " " + what + " entries that its header declares" +
                  (found < declared ? "; it may be truncated" : ""));
  }

  void check_column_sizes() const {
    std::int64_t total = 0;
    for (std::size_t j = 0; j < column_ends_.size(); ++j) {
      total += column_sizes_[j];
      if (total == column_ends_[j]) continue;
      throw std::runtime_error(column_ends_place_ + " segment counts " +
                               std::to_string(column_ends_[j]) +
                               " Jacobian entries up to variable " + std::to_string(j) +
                               ", but the J segments have " + std::to_string(total));
    }
  }

  Scanner& scanner_;
  const Header& header_;
  NlFile& file_;
  Index n_;
  Index m_;
  ExpressionReader expressions_;
  keel_expr zero_;
  std::vector<keel_expr> nonlinear_parts_;  // by row
  std::vector<keel_expr> linear_parts_;
  std::vector<keel_expr> terms_;  // of the linear part being read
  std::vector<double> coefficients_;
  std::vector<bool> has_expression_;
  std::vector<bool> has_linear_part_;
  std::vector<Index> last_row_;  // that listed each variable
  std::vector<Index> column_sizes_;
  std::vector<std::int64_t> column_ends_;
  std::string column_ends_place_;
  std::int64_t jacobian_entries_ = 0;
  std::int64_t gradient_entries_ = 0;
};

}  // namespace

void read_segments(Scanner& scanner, const Header& header, NlFile& model) {
  keel_solver* solver = nullptr;
  if (const int code = keel_create(&solver, model.n, model.m); code < 0) {
    throw std::runtime_error(std::string("the model is too large: ") + keel_status_name(code));
  }
  model.solver.reset(solver);
  model.imported = std::make_unique<ImportedFunctions>(header.imported_functions);
  SegmentReader(scanner, header, model).read_all();
}

}  // namespace keel::ampl
