#include "expression/domain.hpp"

#include <algorithm>
#include <queue>
#include <utility>

#include "expression/tape_derivatives.hpp"

namespace keel::expression {
namespace {

constexpr double kInfinite = std::numeric_limits<double>::infinity();
constexpr double kLargestExponent = 700;  // exp overflows just beyond 709
constexpr double kLargestFactor = 1e150;  // whose square is finite

// The gradients may visit this many edges for each edge of the tape, and kLeastWork more.
constexpr std::int64_t kWorkPerEdge = 50;
constexpr std::int64_t kLeastWork = 1'000'000;

// Where operand number `operand` must lie.
struct Domain {
  const char* operation;
  Index operand = 0;
  double lower = -kInfinite;
  double upper = kInfinite;
};

Domain away_from_zero(const char* operation, Index operand, double value, double least = 0) {
  return value < 0 ? Domain{operation, operand, -kInfinite, -least}
                   : Domain{operation, operand, least, kInfinite};
}

// a^b overflows where b log |a| is large. `by_exponent` says that the exponent varies.
Domain power_domain(const char* name, bool takes_negative, double a, double b, bool by_exponent) {
  if (a == 0 || (a < 0 && !takes_negative)) return {name, 0, 0};
  if (by_exponent) {
    const double limit = kLargestExponent / std::log(std::abs(a));
    return limit > 0 ? Domain{name, 1, -kInfinite, limit} : Domain{name, 1, limit};
  }
  const double limit = std::exp(kLargestExponent / (b > 1 ? b : b - 1));
  if (b <= 1) return away_from_zero(name, 0, a, limit);
  return {name, 0, takes_negative ? -limit : 0, limit};
}

Domain unary_domain(Op op) {
  // clang-format off
  switch (op) {
    case Op::kSqrt: return {"sqrt", 0, 0};
    case Op::kLog: return {"log", 0, 0};
    case Op::kLog10: return {"log10", 0, 0};
    case Op::kLog1p: return {"log1p", 0, -1};
    case Op::kAsin: return {"asin", 0, -1, 1};
    case Op::kAcos: return {"acos", 0, -1, 1};
    case Op::kAtanh: return {"atanh", 0, -1, 1};
    case Op::kAcosh: return {"acosh", 0, 1};
    case Op::kExp: return {"exp", 0, -kInfinite, kLargestExponent};
    case Op::kExpm1: return {"expm1", 0, -kInfinite, kLargestExponent};
    case Op::kSinh: return {"sinh", 0, -kLargestExponent, kLargestExponent};
    case Op::kCosh: return {"cosh", 0, -kLargestExponent, kLargestExponent};
    default: return {"square", 0, -kLargestFactor, kLargestFactor};
  }
  // clang-format on
}

class Search {
 public:
  Search(const Formulas& formulas, const Tape& tape, const std::function<bool(Index)>& is_fixed)
      : tape_(tape),
        derivatives_(tape, 1),
        m_(to_index(formulas.constraints.size())),
        varies_(tape.size()),
        users_(tape.size()),
        adjoints_(tape.size()),
        queued_(tape.size()),
        work_left_(kLeastWork + kWorkPerEdge * tape.edge_count()) {
    find_varying_steps(is_fixed);
    find_users();
  }

  std::vector<OutsideDomain> run() {
    std::vector<OutsideDomain> found;
    for (Index step = 0; step < tape_.size() && work_left_ > 0; ++step) {
      if (is_at_fault(step)) found.push_back(describe(step));
    }
    return found;
  }

 private:
  // A root that needs a step's value, and one that needs its derivatives.
  struct Users {
    Index of_value = kNone;
    Index of_derivative = kNone;
  };

  double operand_value(Index edge) const { return tape_.value(tape_.operand(edge)); }

  void find_varying_steps(const std::function<bool(Index)>& is_fixed) {
    for (Index step = 0; step < tape_.size(); ++step) {
      varies_[step] = tape_.op(step) == Op::kVariable && !is_fixed(tape_.node(step));
      for (Index edge = tape_.edges(step).begin; edge < tape_.edges(step).end; ++edge) {
        if (varies_[tape_.operand(edge)] && derivatives_.carries(step, edge)) varies_[step] = true;
      }
    }
  }

  // The first operand of a choice decides which others are looked at.
  bool needs_value(Index step, Index k) const {
    const Op op = tape_.op(step);
    if (k == 0 || (op != Op::kIf && op != Op::kAnd && op != Op::kOr)) return true;
    const double condition = operand_value(tape_.edges(step).begin);
    return !std::isnan(condition) && (condition != 0) == (op != Op::kOr && k == 1);
  }

  void find_users() {
    for (Index root = to_index(tape_.roots().size()) - 1; root >= 0; --root) {
      users_[tape_.roots()[root]] = {root, root};
    }
    for (Index step = tape_.size() - 1; step >= 0; --step) {
      const Users users = users_[step];
      const Range edges = tape_.edges(step);
      for (Index edge = edges.begin; users.of_value != kNone && edge < edges.end; ++edge) {
        if (!needs_value(step, edge - edges.begin)) continue;
        Users& below = users_[tape_.operand(edge)];
        if (below.of_value == kNone) below.of_value = users.of_value;
        if (below.of_derivative == kNone && derivatives_.carries(step, edge)) {
          below.of_derivative = users.of_derivative;
        }
      }
    }
  }

  bool is_at_fault(Index step) const {
    if (users_[step].of_value == kNone || is_selection(tape_.op(step))) return false;
    const Range edges = tape_.edges(step);
    bool lacks_slope = false;
    for (Index edge = edges.begin; edge < edges.end; ++edge) {
      if (!std::isfinite(operand_value(edge))) return false;
      if (varies_[tape_.operand(edge)] && !std::isfinite(derivatives_.slope(edge)))
        lacks_slope = true;
    }
    if (!std::isfinite(tape_.value(step))) return edges.size() > 0 || tape_.op(step) == Op::kCall;
    return lacks_slope && users_[step].of_derivative != kNone;
  }

  // Any operation not named here can only overflow, and then its largest operand is blamed.
  Domain domain_of(Index step) const {
    const Op op = tape_.op(step);
    const Range edges = tape_.edges(step);
    if (operand_count(op) == 1) return unary_domain(op);
    const double a = operand_value(edges.begin);
    const double b = operand_value(edges.end - 1);
    const bool by_exponent = varies_[tape_.operand(edges.end - 1)];
    if (op == Op::kDivide) return away_from_zero("quotient", 1, b, std::abs(b));
    if (op == Op::kRemainder) return away_from_zero("remainder", 1, b, std::abs(b));
    if (op == Op::kAtan2) return away_from_zero("atan2", by_exponent ? 1 : 0, 0);
    if (op == Op::kSignedPower) return power_domain("signed power", true, a, b, by_exponent);
    if (op == Op::kPower) {
      return power_domain("power", !by_exponent && b == std::trunc(b), a, b, by_exponent);
    }
    Index largest = edges.begin;
    for (Index edge = edges.begin; edge < edges.end; ++edge) {
      if (std::abs(operand_value(edge)) > std::abs(operand_value(largest))) largest = edge;
    }
    return {op == Op::kMultiply ? "product"
            : is_linear(op)     ? "sum"
                                : "rounding",
            largest - edges.begin, -kLargestFactor, kLargestFactor};
  }

  OutsideDomain describe(Index step) {
    OutsideDomain fault;
    const Users users = users_[step];
    const Index root = std::isfinite(tape_.value(step)) ? users.of_derivative : users.of_value;
    fault.row = root < m_ ? root : kNone;
    const Range edges = tape_.edges(step);
    Domain domain{""};
    if (tape_.op(step) == Op::kCall) {
      // Any argument may be the cause, so the variables are those of all.
      const Graph& graph = tape_.graph();
      domain.operation = graph.functions()[graph.function_of(tape_.node(step))].name.c_str();
      for (Index edge = edges.end - 1; edge >= edges.begin; --edge) {
        if (varies_[tape_.operand(edge)]) domain.operand = edge - edges.begin;
        enqueue(tape_.operand(edge));
      }
    } else {
      domain = domain_of(step);
    }
    fault.operation = domain.operation;
    fault.lower = domain.lower + 0.0;
    fault.upper = domain.upper + 0.0;
    if (edges.size() == 0) return fault;
    const Index operand = tape_.operand(edges.begin + domain.operand);
    fault.value = tape_.value(operand);
    enqueue(operand);
    adjoints_[operand] = 1;
    sweep(fault);
    return fault;
  }

  void enqueue(Index step) {
    if (queued_[step]) return;
    queued_[step] = true;
    queue_.push(step);
  }

  // A reverse sweep that visits only what the queued steps reach.
  void sweep(OutsideDomain& fault) {
    while (!queue_.empty()) {
      const Index step = queue_.top();
      queue_.pop();
      queued_[step] = false;
      const double adjoint = std::exchange(adjoints_[step], 0);
      if (tape_.op(step) == Op::kVariable) {
        fault.variables.push_back(tape_.node(step));
        fault.gradient.push_back(std::isfinite(adjoint) ? adjoint : 0);
      }
      const Range edges = tape_.edges(step);
      work_left_ -= edges.size();
      for (Index edge = edges.begin; edge < edges.end; ++edge) {
        enqueue(tape_.operand(edge));
        if (!derivatives_.carries(step, edge)) continue;
        adjoints_[tape_.operand(edge)] += guarded_product(adjoint, derivatives_.slope(edge));
      }
    }
    std::ranges::reverse(fault.variables);
    std::ranges::reverse(fault.gradient);
  }

  const Tape& tape_;
  TapeDerivatives derivatives_;
  Index m_;

  // By step.
  std::vector<bool> varies_;  // it has a derivative by some variable that is not fixed
  std::vector<Users> users_;
  std::vector<double> adjoints_;  // all zero between sweeps
  std::vector<bool> queued_;

  std::priority_queue<Index> queue_;
  std::int64_t work_left_;
};

}  // namespace

std::vector<OutsideDomain> find_outside_domain(const Formulas& formulas, const double* x,
                                               const std::function<bool(Index)>& is_fixed) {
  Tape tape(formulas.graph, formulas.roots());
  tape.evaluate(x);
  return Search(formulas, tape, is_fixed).run();
}

}  // namespace keel::expression
