#include "ampl/nl_file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <fstream>
#include <numeric>
#include <utility>

#include "ampl/read_guard.hpp"
#include "ampl/scratch_pool.hpp"
// Last, for its macros.
#include "ampl/asl_headers.hpp"

namespace keel::ampl {
namespace {

constexpr std::size_t kLongestName = 255;  // of keel_set_variable_names

void declare_suffixes(ASL* asl) {
  const auto on_variables = [](const char* name, int kind) {
    return SufDecl{const_cast<char*>(name), nullptr, ASL_Sufkind_var | kind, 0};
  };
  static std::array suffixes = {on_variables("keel_zL_in", ASL_Sufkind_real),
                                on_variables("keel_zU_in", ASL_Sufkind_real),
                                on_variables("sosno", ASL_Sufkind_real), on_variables("sos", 0)};
  suf_declare_ASL(asl, suffixes.data(), static_cast<int>(suffixes.size()));
}

const SufDesc* given_suffix(ASL* asl, const char* name) {
  return suf_get_ASL(asl, name, ASL_Sufkind_var | ASL_Sufkind_input);
}

std::vector<double> copy_or_empty(const double* values, int count) {
  return values != nullptr ? std::vector(values, values + count) : std::vector<double>();
}

std::vector<double> suffix_values(ASL* asl, const char* name) {
  const SufDesc* suffix = given_suffix(asl, name);
  return copy_or_empty(suffix != nullptr ? suffix->u.r : nullptr, n_var);
}

std::FILE* read_header(ASL* asl, const std::string& path, const ReadGuard& guard) {
  return_nofile = 1;
  std::FILE* file = jac0dim_ASL(asl, path.c_str(), static_cast<ftnlen>(path.size()));
  if (file == nullptr) guard.fail(std::strerror(errno));
  return file;
}

// Each variable and constraint takes a byte at least, so a wild count is refused before any
// memory is taken for it.
bool counts_fit_the_file(const ASL* asl, std::FILE* file) {
  const long position = std::ftell(file);
  if (position < 0 || std::fseek(file, 0, SEEK_END) != 0) return true;
  const long size = std::ftell(file);
  std::fseek(file, position, SEEK_SET);
  const auto fits = [size](long count) { return 0 <= count && count <= size; };
  return std::ranges::all_of(
             std::array{n_var, n_con, n_obj, nzc, nzo, comb, comc, como, comc1, como1}, fits) &&
         0 <= nlc && nlc <= n_con && nlvc <= n_var && nlvo <= n_var;
}

// Integer variables end each group of variables: Gay (2005), table 3.
int first_integer_variable(const ASL* asl) {
  if (nlvbi > 0) return nlvb - nlvbi;
  if (nlvci > 0) return nlvc - nlvci;
  if (nlvoi > 0) return std::max(nlvc, nlvo) - nlvoi;
  return n_var - nbv - niv;
}

std::string refusal_from_header(const ASL* asl, const std::string& stub) {
  if (const int first = first_integer_variable(asl); 0 <= first && first < n_var) {
    const std::vector<std::string> names = read_names(stub + ".col", n_var);
    return "the model has integer variables, the first of which is " +
           (names.empty() ? "variable " + std::to_string(first) : names[first]) +
           "; relax them, or use a mixed-integer solver";
  }
  if (n_cc > 0) {
    return "the model has complementarity constraints; write each as bounds and a product";
  }
  if (n_lcon > 0) return "the model has logical constraints; use a solver that takes them";
  return {};
}

// The reader writes straight into `data`. A bound that stays NaN was missing from the file.
void lend_arrays(ASL* asl, ModelData& data) {
  const auto lend = [](std::vector<double>& array, int count, double value) {
    array.assign(count, value);
    return array.data();
  };
  LUv = lend(data.x_lower, n_var, NAN);
  Uvx = lend(data.x_upper, n_var, NAN);
  LUrhs = lend(data.c_lower, n_con, NAN);
  Urhsx = lend(data.c_upper, n_con, NAN);
  X0 = lend(data.start.x, n_var, 0);
  want_xpi0 = 3;
}

void take_back_arrays(ASL* asl) { LUv = Uvx = LUrhs = Urhsx = X0 = nullptr; }

bool has_all_bounds(const ModelData& data) {
  const auto missing = [](double bound) { return std::isnan(bound); };
  return std::ranges::none_of(data.x_lower, missing) && std::ranges::none_of(data.c_lower, missing);
}

bool has_whole_gradient(const ASL* asl) {
  int count = 0;
  for (int i = 0; i < n_obj; ++i) {
    for (const ograd* entry = Ograd[i]; entry != nullptr; entry = entry->next, ++count) {
      if (entry->varno < 0 || entry->varno >= n_var) return false;
    }
  }
  return count == nzo;
}

// False unless the entries are exactly those that the header and the column counts promise.
bool read_jacobian_pattern(const ASL* asl, Pattern& pattern) {
  pattern.starts.assign(n_var + 1, 0);
  std::vector<int> last_row(n_var, -1);
  for (int i = 0; i < n_con; ++i) {
    for (const cgrad* entry = Cgrad[i]; entry != nullptr; entry = entry->next) {
      if (entry->varno < 0 || entry->varno >= n_var) return false;
      if (std::exchange(last_row[entry->varno], i) == i) return false;
      ++pattern.starts[entry->varno + 1];
    }
  }
  std::partial_sum(pattern.starts.begin(), pattern.starts.end(), pattern.starts.begin());
  if (pattern.starts.back() != nzc) return false;

  pattern.rows.resize(nzc);
  for (int i = 0; i < n_con; ++i) {
    for (const cgrad* entry = Cgrad[i]; entry != nullptr; entry = entry->next) {
      const std::int64_t place = entry->goff;
      if (place < pattern.starts[entry->varno] || place >= pattern.starts[entry->varno + 1]) {
        return false;
      }
      pattern.rows[place] = i;
    }
  }
  return true;
}

Pattern hessian_pattern(ASL* asl) {
  constexpr int kUpperTriangle = 1;
  const fint count = sphsetup(-1, n_obj > 0, n_con > 0, kUpperTriangle);
  return {{sputinfo->hcolstarts, sputinfo->hcolstarts + n_var + 1},
          {sputinfo->hrownos, sputinfo->hrownos + count}};
}

ModelData read_body(ASL* asl, std::FILE* file, const ReadGuard& guard) {
  ModelData data;
  lend_arrays(asl, data);
  if (pfgh_read_ASL(asl, file, ASL_return_read_err | ASL_findgroups) != 0) guard.fail();
  if (!has_all_bounds(data) || !has_whole_gradient(asl) ||
      !read_jacobian_pattern(asl, data.jacobian)) {
    guard.fail("the file is truncated, or disagrees with its header");
  }
  data.hessian = hessian_pattern(asl);
  data.start.duals = copy_or_empty(pi0, n_con);
  data.start.lower_duals = suffix_values(asl, "keel_zL_in");
  data.start.upper_duals = suffix_values(asl, "keel_zU_in");
  take_back_arrays(asl);
  release_scratch(asl);
  return data;
}

}  // namespace

void FreeAsl::operator()(ASL* asl) const { ASL_free(&asl); }

NlFile read_nl_file(const std::string& path) {
  NlFile model;
  model.asl.reset(ASL_alloc(ASL_read_pfgh));
  ASL* const asl = model.asl.get();
  const ReadGuard guard(path);
  declare_suffixes(asl);

  std::FILE* const file = read_header(asl, path, guard);
  if (!counts_fit_the_file(asl, file)) guard.fail("the file is truncated, or its header is wrong");
  model.stub.assign(asl->i.filename_, stub_end);
  model.n = n_var;
  model.m = n_con;
  model.nonlinear_constraints = nlc;
  model.options.assign(ampl_options + 1, ampl_options + 1 + std::max<fint>(ampl_options[0], 0));
  model.bound_tolerance = ampl_vbtol;
  model.refusal = refusal_from_header(asl, model.stub);
  if (!model.refusal.empty()) {
    std::fclose(file);
    return model;
  }

  model.data = read_body(asl, file, guard);
  if (n_obj > 0 && objtype[0] != 0) model.sense = -1;
  if (given_suffix(asl, "sosno") != nullptr || given_suffix(asl, "sos") != nullptr) {
    model.refusal = "the model has special ordered sets; use a mixed-integer solver";
    model.data = {};
  }
  return model;
}

AslPointer read_first_order(const std::string& stub) {
  AslPointer asl(ASL_alloc(ASL_read_fg));
  const ReadGuard guard(stub + ".nl");
  if (fg_read_ASL(asl.get(), read_header(asl.get(), stub, guard), ASL_return_read_err) != 0) {
    guard.fail();
  }
  return asl;
}

std::vector<std::string> read_names(const std::string& path, std::int64_t count) {
  std::vector<std::string> names;
  std::ifstream file(path);
  for (std::string line; std::ssize(names) < count && std::getline(file, line);) {
    if (line.ends_with('\r')) line.pop_back();
    names.push_back(line.substr(0, kLongestName));
  }
  if (std::ssize(names) < count) names.clear();
  return names;
}

}  // namespace keel::ampl
