// Building expressions, and making them the model.
#include "expression/tape.hpp"
#include "formulas.hpp"
#include "handle.hpp"
#include "operations.hpp"

namespace keel::capi {
namespace {

using expression::Graph;

// The Hessian of one call is dense.
constexpr std::int64_t kMostArguments = 10'000;

[[noreturn]] void refuse_nan(const Role& role) { refuse_argument(role.words() + " is NaN"); }

// Checks what one call of the ABI gives, and adds its nodes to the graph.
class Builder {
 public:
  explicit Builder(keel_solver& handle)
      : graph(handle.expressions.formulas.graph),
        names(handle.expressions.names),
        base(handle.solver.problem.index_base),
        operands_(handle.expressions.operands) {}

  Index variable(std::int64_t j) const {
    if (j < base || j - base >= graph.variables()) {
      refuse_argument(text("there is no variable ", j, ": there are ", graph.variables(),
                           " variables, counted from ", base));
    }
    return static_cast<Index>(j - base);
  }

  // Entry k of an array, or with no k a number by itself.
  double number(double value, const char* noun, std::int64_t k = -1) const {
    if (std::isnan(value)) refuse_nan({noun, k < 0 ? k : k + base});
    return value;
  }

  // The entries `first` to first + count - 1 of an array. Valid until the next call.
  std::span<const Index> nodes(const keel_expr* array, std::int64_t first, std::int64_t count,
                               const char* noun) {
    if (std::ssize(operands_) < count) operands_.resize(count);
    for (std::int64_t k = 0; k < count; ++k) {
      operands_[k] = names.node(array[first + k], {noun, first + k + base});
    }
    return std::span(operands_).first(count);
  }

  Index linear_sum(const double* coefficients, const keel_expr* terms, std::int64_t first,
                   std::int64_t count) {
    const std::span<const Index> operands = nodes(terms, first, count, "term");
    for (std::int64_t k = first; k < first + count; ++k) number(coefficients[k], "coefficient", k);
    return graph.linear_sum({coefficients + first, operands.size()}, operands);
  }

  Graph& graph;
  const ExpressionNames& names;
  const int base;

 private:
  std::vector<Index>& operands_;
};

// `body` takes a Builder. If it fails, the graph is left as it was.
template <class Body>
int extending(keel_solver* handle, Body body) noexcept {
  return changing(handle, [&](Solver&) {
    Builder builder(*handle);
    const Graph::Mark before = builder.graph.mark();
    try {
      body(builder);
    } catch (...) {
      builder.graph.go_back(before);
      throw;
    }
  });
}

// `body` returns a node.
template <class Body>
keel_expr building(keel_solver* handle, Body body) noexcept {
  keel_expr result = 0;
  const int code = extending(handle, [&](Builder& b) { result = b.names.of_node(body(b)); });
  return code == KEEL_OK ? result : code;
}

// `check` takes the Builder. `body` takes k too, and returns the node of result k.
template <class Check, class Body>
int building_array(keel_solver* handle, std::int64_t size, keel_expr* results, Check check,
                   Body body) noexcept {
  const int code = extending(handle, [&](Builder& b) {
    require_array(size, "size", results, "results");
    check(b);
    for (std::int64_t k = 0; k < size; ++k) results[k] = b.names.of_node(body(b, k));
  });
  if (code != KEEL_OK && results != nullptr && size <= Graph::kLimit) {
    std::fill_n(results, size, code);
  }
  return code;
}

int leaf_array(keel_solver* handle, std::int64_t size, const double* values, keel_expr* results,
               Index (Graph::*add)(double)) {
  return building_array(
      handle, size, results, [&](Builder&) { require_array(size, "size", values, "values"); },
      [&](Builder& b, std::int64_t k) { return (b.graph.*add)(b.number(values[k], "value", k)); });
}

// Returns the number of entries.
std::int64_t checked_starts(const std::int64_t* starts, std::int64_t size, int base) {
  require(starts, "starts");
  if (starts[0] != base) {
    refuse_argument(text("the first start is ", starts[0], ", but must be the index base ", base));
  }
  for (std::int64_t k = 1; k <= size; ++k) {
    if (starts[k] >= starts[k - 1] && starts[k] - base <= Graph::kLimit) continue;
    refuse_argument(text("start ", k + base, " is ", starts[k],
                         ", but must be from the one before it, ", starts[k - 1], ", to ",
                         Graph::kLimit + base));
  }
  return starts[size] - base;
}

// A condition is 0 or 1, and would be taken for the function that it was meant to bound.
Index checked_root(const ExpressionModel& model, keel_expr name, const Role& role) {
  const Index node = model.names.node(name, role);
  if (!is_condition(model.formulas.graph.op(node))) return node;
  refuse_argument(text(role.words(),
                       " is a condition, such as a <= b; give a function, such as a - b, and set "
                       "the bounds of a constraint apart from it"));
}

}  // namespace

const expression::Formulas& formulas_of(const keel_solver* handle) {
  return handle->expressions.formulas;
}

}  // namespace keel::capi

using keel::Index;
using keel::Solver;
using keel::text;
using keel::capi::Builder;
using keel::capi::building;
using keel::capi::building_array;
using keel::capi::changing;
using keel::capi::checked_root;
using keel::capi::extending;
using keel::capi::Operation;
using keel::capi::refuse_argument;
using keel::capi::require;
using keel::capi::require_array;
using keel::expression::Graph;
using keel::expression::Op;

extern "C" {

keel_expr keel_variable(keel_solver* solver, int64_t j) {
  return building(solver, [&](Builder& b) { return b.variable(j); });
}

keel_expr keel_constant(keel_solver* solver, double value) {
  return building(solver,
                  [&](Builder& b) { return b.graph.constant(b.number(value, "the constant")); });
}

keel_expr keel_parameter(keel_solver* solver, double value) {
  return building(solver, [&](Builder& b) {
    return b.graph.parameter(b.number(value, "the parameter's value"));
  });
}

int keel_set_parameter(keel_solver* solver, keel_expr parameter, double value) {
  return extending(solver, [&](Builder& b) {
    const Index node = b.names.parameter(parameter, {"the argument `parameter`"});
    solver->expressions.set_parameter(node, b.number(value, "the parameter's value"));
  });
}

keel_expr keel_apply(keel_solver* solver, int operation, int64_t count,
                     const keel_expr* arguments) {
  // Large models make millions of calls, nearly all with one or two arguments.
  const Op op = Operation::simple(operation, count);
  if (op != Op::kConstant && arguments != nullptr) {
    keel_expr result = 0;
    const int code = changing(solver, [&](Solver& inner) {
      const keel::capi::ExpressionNames& names = solver->expressions.names;
      const int base = inner.problem.index_base;
      const Index a = names.node(arguments[0], {"argument", base});
      const Index b = count == 1 ? a : names.node(arguments[1], {"argument", base + 1});
      result = names.of_node(solver->expressions.formulas.graph.apply(op, a, b));
    });
    return code == KEEL_OK ? result : code;
  }
  return building(solver, [&](Builder& b) {
    const Operation checked(operation, count);
    if (count > 0) require(arguments, "arguments");
    return checked.apply(b.graph, b.nodes(arguments, 0, count, "argument"));
  });
}

keel_expr keel_linear_sum(keel_solver* solver, int64_t count, const double* coefficients,
                          const keel_expr* terms) {
  return building(solver, [&](Builder& b) {
    require_array(count, "count", coefficients, "coefficients");
    require_array(count, "count", terms, "terms");
    return b.linear_sum(coefficients, terms, 0, count);
  });
}

keel_expr keel_define_function(keel_solver* solver, const char* name, int64_t count, int order,
                               keel_function_fn callback, void* user) {
  keel_expr result = 0;
  const int code = extending(solver, [&](Builder& b) {
    require(name, "name");
    if (callback == nullptr) keel::capi::refuse_null("callback");
    if (count < 0 || count > keel::capi::kMostArguments) {
      refuse_argument(text("a function takes from 0 to ", keel::capi::kMostArguments,
                           " arguments, not ", count));
    }
    if (order != 1 && order != 2)
      refuse_argument(text("the order is ", order, ", but must be 1 or 2"));
    result =
        b.names.of_function(b.graph.define({keel::capi::checked_name(name, {"the name"}),
                                            static_cast<Index>(count), order, callback, user}));
  });
  return code == KEEL_OK ? result : code;
}

keel_expr keel_call(keel_solver* solver, keel_expr function, int64_t count,
                    const keel_expr* arguments) {
  return building(solver, [&](Builder& b) {
    const Index number = b.names.function(function, {"the argument `function`"});
    const keel::expression::Function& defined = b.graph.functions()[number];
    if (count != defined.arguments) {
      refuse_argument(text("the function ", defined.name, " takes ", defined.arguments,
                           defined.arguments == 1 ? " argument" : " arguments", ", not ", count));
    }
    if (count > 0) require(arguments, "arguments");
    return b.graph.call(number, b.nodes(arguments, 0, count, "argument"));
  });
}

int keel_set_objective_expression(keel_solver* solver, keel_expr objective) {
  return changing(solver, [&](Solver&) {
    solver->expressions.set_objective(
        checked_root(solver->expressions, objective, {"the objective"}));
  });
}

int keel_set_constraint_expressions(keel_solver* solver, const keel_expr* constraints) {
  return changing(solver, [&](Solver& inner) {
    const keel::Problem& problem = inner.problem;
    if (problem.m > 0) require(constraints, "constraints");
    std::vector<Index> nodes(problem.m);
    for (Index i = 0; i < problem.m; ++i) {
      nodes[i] =
          checked_root(solver->expressions, constraints[i], {"constraint", i + problem.index_base});
    }
    solver->expressions.set_constraints(std::move(nodes));
  });
}

// The user's functions may run, and call back into the handle.
int keel_evaluate(const keel_solver* solver, const double* x, int64_t size,
                  const keel_expr* expressions, double* values) {
  if (solver == nullptr) return KEEL_ERROR_ARGUMENT;
  ++solver->evaluations;
  const int code = keel::capi::reading(solver, [&](Solver& inner) {
    require_array(size, "size", expressions, "expressions");
    require_array(size, "size", values, "values");
    std::vector<Index> nodes(size);
    for (int64_t k = 0; k < size; ++k) {
      nodes[k] =
          solver->expressions.names.node(expressions[k], {"entry", k + inner.problem.index_base});
    }
    if (x == nullptr) {
      const keel::Result* const point = inner.point();
      x = point != nullptr ? point->x.data() : inner.latest_x().data();
    }
    keel::expression::Tape tape(solver->expressions.formulas.graph, nodes);
    tape.evaluate(x);
    for (int64_t k = 0; k < size; ++k) values[k] = tape.value(tape.roots()[k]);
  });
  --solver->evaluations;
  if (solver->doomed && !solver->busy()) delete solver;
  return code;
}

int keel_variable_array(keel_solver* solver, int64_t size, int64_t first, keel_expr* results) {
  return building_array(
      solver, size, results, [](Builder&) {},
      [&](Builder& b, int64_t k) { return b.variable(first + k); });
}

int keel_constant_array(keel_solver* solver, int64_t size, const double* values,
                        keel_expr* results) {
  return keel::capi::leaf_array(solver, size, values, results, &Graph::constant);
}

int keel_parameter_array(keel_solver* solver, int64_t size, const double* values,
                         keel_expr* results) {
  return keel::capi::leaf_array(solver, size, values, results, &Graph::parameter);
}

int keel_set_parameter_array(keel_solver* solver, int64_t size, const keel_expr* parameters,
                             const double* values) {
  return extending(solver, [&](Builder& b) {
    require_array(size, "size", parameters, "parameters");
    require_array(size, "size", values, "values");
    const auto node = [&](int64_t k) {
      return b.names.parameter(parameters[k], {"entry", k + b.base});
    };
    for (int64_t k = 0; k < size; ++k) {
      node(k);
      b.number(values[k], "value", k);
    }
    for (int64_t k = 0; k < size; ++k) solver->expressions.set_parameter(node(k), values[k]);
  });
}

int keel_apply_array(keel_solver* solver, int64_t size, int operation, int64_t count,
                     const keel_expr* arguments, keel_expr* results) {
  std::optional<Operation> checked;
  return building_array(
      solver, size, results,
      [&](Builder&) {
        checked.emplace(operation, count);
        if (size * count > Graph::kLimit) {
          refuse_argument(
              text("size * count is ", size * count, ", but may be at most ", Graph::kLimit));
        }
        if (size * count > 0) require(arguments, "arguments");
      },
      [&](Builder& b, int64_t k) {
        return checked->apply(b.graph, b.nodes(arguments, k * count, count, "argument"));
      });
}

int keel_linear_sum_array(keel_solver* solver, int64_t size, const int64_t* starts,
                          const double* coefficients, const keel_expr* terms, keel_expr* results) {
  return building_array(
      solver, size, results,
      [&](Builder& b) {
        if (keel::capi::checked_starts(starts, size, b.base) == 0) return;
        require(coefficients, "coefficients");
        require(terms, "terms");
      },
      [&](Builder& b, int64_t k) {
        return b.linear_sum(coefficients, terms, starts[k] - b.base, starts[k + 1] - starts[k]);
      });
}

}  // extern "C"
