// The plugin behind CasADi's nlpsol(..., "keel", ...). `python -m keel.casadi` compiles it for the
// installed CasADi, whose internal classes change between versions.
#include <array>
#include <casadi/core/casadi_interrupt.hpp>
#include <casadi/core/nlpsol_impl.hpp>
#include <casadi/core/serializing_stream.hpp>
#include <exception>
#include <utility>
#include <vector>

#include "_casadi_options.hpp"

namespace keel_casadi {
namespace {

using casadi::Dict;
using casadi::Function;
using casadi::Sparsity;

class KeelNlpsol;

// CasADi makes one for each thread that calls the solver. It keeps Keel's analysis between calls.
struct Memory : casadi::NlpsolMemory {
  const KeelNlpsol* plugin = nullptr;
  Handle solver{nullptr, keel_destroy};
  std::exception_ptr failure;  // from a callback; thrown again after the solve
  int status = KEEL_ERROR_STATE;
  std::vector<double> objectives, violations, stationarities;  // of each iterate
};

// The functions have the names and signatures that CasADi's interface to Ipopt gives them, so
// replacements and generated code serve both.
const std::string kObjective = "nlp_f";
const std::string kConstraints = "nlp_g";
const std::string kGradient = "nlp_grad_f";
const std::string kJacobian = "nlp_jac_g";
const std::string kHessian = "nlp_hess_l";

double statistic(const keel_solver* solver, const char* name) {
  double value = casadi::nan;
  keel_get_statistic(solver, name, &value);
  return value;
}

casadi::UnifiedReturnStatus unified(int status) {
  switch (status) {
    case KEEL_SOLVED:
    case KEEL_ACCEPTABLE:
      return casadi::SOLVER_RET_SUCCESS;
    case KEEL_INFEASIBLE:
      return casadi::SOLVER_RET_INFEASIBLE;
    case KEEL_ITERATION_LIMIT:
    case KEEL_TIME_LIMIT:
      return casadi::SOLVER_RET_LIMITED;
    case KEEL_EVALUATION_FAILED:
      return casadi::SOLVER_RET_NAN;
    default:
      return casadi::SOLVER_RET_UNKNOWN;
  }
}

struct Pattern {
  explicit Pattern(const Sparsity& sparsity)
      : starts(sparsity.colind(), sparsity.colind() + sparsity.size2() + 1),
        rows(sparsity.row(), sparsity.row() + sparsity.nnz()) {}

  std::vector<int64_t> starts, rows;
};

class KeelNlpsol final : public casadi::Nlpsol {
 public:
  KeelNlpsol(const std::string& name, const Function& nlp) : Nlpsol(name, nlp) {}
  explicit KeelNlpsol(casadi::DeserializingStream& stream) : Nlpsol(stream) {
    stream.version("Keel", 1);
    stream.unpack("Keel::settings", settings_);
  }
  ~KeelNlpsol() override { clear_mem(); }

  void serialize_body(casadi::SerializingStream& stream) const override {
    Nlpsol::serialize_body(stream);
    stream.version("Keel", 1);
    stream.pack("Keel::settings", settings_);
  }

  static const casadi::Options& options();
  const casadi::Options& get_options() const override { return options(); }
  const char* plugin_name() const override { return "keel"; }
  std::string class_name() const override { return "Keel"; }

  void init(const Dict& given) override;
  void* alloc_mem() const override { return new Memory; }
  int init_mem(void* address) const override;
  void free_mem(void* memory) const override { delete static_cast<Memory*>(memory); }
  int solve(void* address) const override;
  Dict get_stats(void* address) const override;

 private:
  void read_settings(const Dict& given);
  void take_function(const Dict& given, const char* option, const std::string& name,
                     casadi_int inputs, casadi_int outputs,
                     std::pair<casadi_int, casadi_int> shape);
  void set_start(Memory& memory) const;
  void read_point(Memory& memory) const;
  int evaluate(Memory& memory, const std::string& name) const;
  int watch(Memory& memory) const;

  // The callback that writes the last output of a function of x and p.
  template <const std::string& kName, int kOutputs>
  static int last_output(const double* x, double* out, void* user) {
    Memory& memory = *static_cast<Memory*>(user);
    memory.arg[0] = x;
    memory.arg[1] = memory.d_nlp.p;
    memory.res[0] = nullptr;
    memory.res[kOutputs - 1] = out;
    return memory.plugin->evaluate(memory, kName);
  }

  static int hessian(const double* x, double weight, const double* y, double* out, void* user) {
    Memory& memory = *static_cast<Memory*>(user);
    memory.arg[2] = &weight;
    memory.arg[3] = y;
    return last_output<kHessian, 1>(x, out, user);
  }

  Settings settings_;
};

const casadi::Options& KeelNlpsol::options() {
  static const casadi::Options kOptions = {
      {&Nlpsol::options_},
      {{"keel", {casadi::OT_DICT, "Keel's options"}},
       {"ipopt", {casadi::OT_DICT, "Ipopt's options, of which the usual ones are translated"}},
       {"grad_f", {casadi::OT_FUNCTION, "(x, p) -> (f, its gradient)"}},
       {"jac_g", {casadi::OT_FUNCTION, "(x, p) -> (g, its Jacobian)"}},
       {"hess_lag",
        {casadi::OT_FUNCTION, "(x, p, lam_f, lam_g) -> a triangle of the Lagrangian's Hessian"}}}};
  return kOptions;
}

// Keel's own options override the translated ones, in whatever case they are written.
void KeelNlpsol::read_settings(const Dict& given) {
  if (const auto theirs = given.find("ipopt"); theirs != given.end()) {
    const IpoptOptions translated(theirs->second.as_dict());
    settings_ = translated.settings;
    if (!translated.without_effect.empty()) {
      casadi::uerr() << "Keel: these options of Ipopt's have no effect: "
                     << translated.without_effect << "." << std::endl;
    }
  }
  const auto own = given.find("keel");
  if (own == given.end()) return;
  for (const auto& [spelling, value] : own->second.as_dict()) {
    std::string name = spelling;
    for (char& letter : name) letter = std::tolower(letter, std::locale::classic());
    settings_[name] = value_text(name, value);
  }
}

// Keel writes and reads raw arrays, so a user's function must have exactly the expected sizes.
void KeelNlpsol::take_function(const Dict& given, const char* option, const std::string& name,
                               casadi_int inputs, casadi_int outputs,
                               std::pair<casadi_int, casadi_int> shape) {
  const auto entry = given.find(option);
  if (entry == given.end()) return;
  const Function function = entry->second.to_function();
  const std::array<casadi_int, 4> sizes = {nx_, np_, 1, ng_};
  bool fits = function.n_in() == inputs && function.n_out() == outputs;
  for (casadi_int k = 0; fits && k < inputs; ++k) {
    fits = function.nnz_in(k) == sizes[k] || function.nnz_in(k) == 0;
  }
  if (fits) {
    const Sparsity& result = function.sparsity_out(outputs - 1);
    fits = name == kGradient ? result.is_vector() && result.nnz() == nx_ : result.size() == shape;
  }
  if (!fits) {
    casadi_error(std::string("Keel: ") + option + " must map " + options().info(option) +
                 (name == kGradient ? ", dense and" : ",") + " of size " +
                 casadi::str(shape.first) + " by " + casadi::str(shape.second) + ", but is " +
                 function.get_str());
  }
  set_function(function, name);
}

void KeelNlpsol::init(const Dict& given) {
  Nlpsol::init(given);
  read_settings(given);
  std::array<char, 64> hessian{};
  keel_get_option(make_handle(0, 0, settings_).get(), "hessian", hessian.data(), hessian.size());

  create_function(kObjective, {"x", "p"}, {"f"});
  create_function(kConstraints, {"x", "p"}, {"g"});
  take_function(given, "grad_f", kGradient, 2, 2, {nx_, 1});
  if (!has_function(kGradient)) create_function(kGradient, {"x", "p"}, {"f", "grad:f:x"});
  take_function(given, "jac_g", kJacobian, 2, 2, {ng_, nx_});
  if (!has_function(kJacobian)) create_function(kJacobian, {"x", "p"}, {"g", "jac:g:x"});
  if (hessian.data() == std::string("lbfgs")) return;
  take_function(given, "hess_lag", kHessian, 4, 1, {nx_, nx_});
  if (has_function(kHessian)) return;
  create_function(kHessian, {"x", "p", "lam:f", "lam:g"}, {"triu:hess:gamma:x:x"},
                  {{"gamma", {"f", "g"}}});
}

int KeelNlpsol::init_mem(void* address) const {
  if (Nlpsol::init_mem(address) != 0) return 1;
  Memory& memory = *static_cast<Memory*>(address);
  memory.plugin = this;
  memory.solver = make_handle(nx_, ng_, settings_);
  keel_solver* const solver = memory.solver.get();
  check(solver,
        keel_set_objective(solver, last_output<kObjective, 1>, last_output<kGradient, 2>, &memory));
  if (ng_ > 0) {
    const Pattern pattern(get_function(kJacobian).sparsity_out(1));
    check(solver, keel_set_constraints(solver, last_output<kConstraints, 1>, &memory));
    check(solver, keel_set_jacobian_csc(solver, pattern.starts.data(), pattern.rows.data(),
                                        last_output<kJacobian, 2>, &memory));
  }
  if (has_function(kHessian)) {
    const Pattern pattern(get_function(kHessian).sparsity_out(0));
    check(solver, keel_set_hessian_csc(solver, pattern.starts.data(), pattern.rows.data(), hessian,
                                       &memory));
  }
  const auto on_iteration = [](const keel_solver* /*solver*/, void* user) {
    Memory& solving = *static_cast<Memory*>(user);
    return solving.plugin->watch(solving);
  };
  const auto on_line = [](int /*level*/, const char* line, void* /*user*/) {
    casadi::uout() << line << std::endl;
  };
  check(solver, keel_set_iteration_callback(solver, on_iteration, &memory));
  check(solver, keel_set_log_callback(solver, on_line, nullptr));
  return 0;
}

// An integrator that fails throws, and a shorter step may well succeed. Where CasADi has found a
// NaN, Keel finds it too, and names its place.
int KeelNlpsol::evaluate(Memory& memory, const std::string& name) const {
  try {
    const int code = calc_function(&memory, name);
    if (code != 0 && eval_errors_fatal_) casadi_error("Keel: " + name + " could not be evaluated");
    return code > 0 ? KEEL_UNDEFINED : KEEL_OK;
  } catch (const casadi::KeyboardInterruptException&) {
    memory.failure = std::current_exception();
  } catch (const std::exception& error) {
    if (!eval_errors_fatal_ && !regularity_check_) {
      if (show_eval_warnings_) casadi_warning(error.what());
      return KEEL_UNDEFINED;
    }
    memory.failure = std::current_exception();
  }
  return KEEL_STOP;
}

int KeelNlpsol::watch(Memory& memory) const try {
  const keel_solver* const solver = memory.solver.get();
  memory.objectives.push_back(statistic(solver, "objective"));
  memory.violations.push_back(statistic(solver, "violation"));
  memory.stationarities.push_back(statistic(solver, "stationarity"));
  memory.n_iter = static_cast<casadi_int>(statistic(solver, "iterations"));
  if (fcallback_.is_null() || memory.n_iter % std::max<casadi_int>(callback_step_, 1) != 0) {
    return KEEL_OK;
  }
  read_point(memory);
  return callback(&memory) == 0 ? KEEL_OK : KEEL_STOP;
} catch (...) {
  memory.failure = std::current_exception();
  return KEEL_STOP;
}

// CasADi keeps x and g in one array, and likewise their bounds and multipliers. Its signs are
// Keel's.
void KeelNlpsol::read_point(Memory& memory) const {
  const keel_solver* const solver = memory.solver.get();
  auto& data = memory.d_nlp;
  if (keel_get_solution(solver, data.z, data.lam + nx_, data.lam) != KEEL_OK) return;
  keel_get_constraint_values(solver, data.z + nx_);
  data.objective = statistic(solver, "objective");
}

// CasADi passes zeros for multipliers that the caller left out.
void KeelNlpsol::set_start(Memory& memory) const {
  keel_solver* const solver = memory.solver.get();
  const auto& data = memory.d_nlp;
  const bool given = std::any_of(data.lam, data.lam + nx_ + ng_, [](double y) { return y != 0; });
  if (settings_.count("warm_start") == 0) {
    check(solver, keel_set_number_option(solver, "warm_start", given ? 1 : 0));
  }
  check(solver, keel_set_start(solver, data.z, given ? data.lam + nx_ : nullptr,
                               given ? data.lam : nullptr));
}

int KeelNlpsol::solve(void* address) const {
  Memory& memory = *static_cast<Memory*>(address);
  keel_solver* const solver = memory.solver.get();
  const auto& data = memory.d_nlp;
  memory.status = KEEL_ERROR_ARGUMENT;
  memory.n_iter = 0;
  for (auto* history : {&memory.objectives, &memory.violations, &memory.stationarities}) {
    history->clear();
  }
  check(solver, keel_set_variable_bounds(solver, data.lbz, data.ubz));
  check(solver, keel_set_constraint_bounds(solver, data.lbz + nx_, data.ubz + nx_));
  set_start(memory);

  memory.status = keel_solve(solver);
  if (memory.failure) std::rethrow_exception(std::exchange(memory.failure, nullptr));
  check(solver, memory.status);
  read_point(memory);
  memory.n_iter = static_cast<casadi_int>(statistic(solver, "iterations"));
  memory.unified_return_status = unified(memory.status);
  memory.success = memory.unified_return_status == casadi::SOLVER_RET_SUCCESS;
  return 0;
}

Dict KeelNlpsol::get_stats(void* address) const {
  const Memory& memory = *static_cast<const Memory*>(address);
  const keel_solver* const solver = memory.solver.get();
  Dict own = {{"message", keel_message(solver)}, {"method", keel_get_method(solver)}};
  for (int k = 0; const char* const name = keel_statistic_name(k); ++k) {
    own[name] = statistic(solver, name);
  }
  Dict stats = Nlpsol::get_stats(address);
  stats["return_status"] = keel_status_name(memory.status);
  stats["iter_count"] = memory.n_iter;
  stats["iterations"] = Dict{
      {"obj", memory.objectives}, {"inf_pr", memory.violations}, {"inf_du", memory.stationarities}};
  stats["keel"] = own;
  return stats;
}

int describe(casadi::Nlpsol::Plugin* plugin) {
  plugin->creator = [](const std::string& name, const Function& nlp) -> casadi::Nlpsol* {
    return new KeelNlpsol(name, nlp);
  };
  plugin->deserialize = [](casadi::DeserializingStream& stream) -> casadi::ProtoFunction* {
    return new KeelNlpsol(stream);
  };
  plugin->name = "keel";
  plugin->doc = "Keel: sparse nonlinear constrained optimization. Its options go under 'keel'.";
  plugin->version = CASADI_VERSION;
  plugin->options = &KeelNlpsol::options();
  return 0;
}

}  // namespace
}  // namespace keel_casadi

// Returns null, or why CasADi did not take the plugin.
extern "C" const char* keel_casadi_register() {
  static std::string cause;
  try {
    casadi::Nlpsol::registerPlugin(keel_casadi::describe);
    return nullptr;
  } catch (const std::exception& error) {
    cause = error.what();
    return cause.c_str();
  }
}
