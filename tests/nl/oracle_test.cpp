// Values and derivatives against those of the AMPL Solver Library, where it is installed.
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <optional>
#include <random>

#include "nl/random_model.hpp"
#include "support/scratch_file.hpp"

#if KEEL_HAS_ASL
#define NO_STDIO1
// Last, since it defines many short macros.
#include <asl.h>
#undef getenv

namespace keel::test {
namespace {

// `reader` is ASL_read_fg, or ASL_read_pfgh for the Hessian too.
class Oracle {
 public:
  Oracle(const std::string& bytes, int reader) : asl(ASL_alloc(reader)), reader_(reader) {
    const ScratchFile stub(bytes);
    const std::string path = std::string(stub.path()) + ".nl";
    std::filesystem::rename(stub.path(), path);
    std::FILE* const file = jac0dim_ASL(asl, path.c_str(), static_cast<ftnlen>(path.size()));
    std::filesystem::remove(path);
    EXPECT_EQ(reader == ASL_read_fg ? fg_read(file, ASL_return_read_err)
                                    : pfgh_read(file, ASL_return_read_err | ASL_findgroups),
              0);
  }
  ~Oracle() { ASL_free(&asl); }
  Oracle(const Oracle&) = delete;
  Oracle& operator=(const Oracle&) = delete;

  // Nothing if a value or a derivative is undefined.
  std::optional<Evaluation> at(Numbers x, Numbers multipliers = {}) {
    const double sense = n_obj > 0 && objtype[0] != 0 ? -1 : 1;
    fint error = 0;
    Numbers values(n_con + 1), gradient(n_var), jacobian(nzc);
    if (n_obj > 0) values.back() = sense * objval(0, x.data(), &error);
    if (n_obj > 0 && error == 0) objgrd(0, x.data(), gradient.data(), &error);
    if (n_con > 0 && error == 0) conval(x.data(), values.data(), &error);
    if (n_con > 0 && error == 0) jacval(x.data(), jacobian.data(), &error);
    if (error != 0) return std::nullopt;

    Evaluation result;
    for (int i = 0; i <= n_con; ++i) result.values[{i, 0}] = values[i];
    for (int j = 0; j < n_var; ++j) result.first[{n_con, j}] = sense * gradient[j];
    for (int i = 0; i < n_con; ++i) {
      for (const cgrad* listed = Cgrad[i]; listed != nullptr; listed = listed->next) {
        result.first[{i, listed->varno}] = jacobian[listed->goff];
      }
    }
    if (reader_ == ASL_read_pfgh) result.hessian = hessian(sense * multipliers.back(), multipliers);
    return agree(result, result, 0) ? std::optional(result) : std::nullopt;
  }

 private:
  Entries hessian(double weight, Numbers& y) {
    Numbers weights(std::max(n_obj, 1));
    weights[0] = weight;
    Numbers values(sphsetup(-1, n_obj > 0, n_con > 0, 1));
    sphes(values.data(), -1, n_obj > 0 ? weights.data() : nullptr, n_con > 0 ? y.data() : nullptr);
    Entries entries;
    for (int j = 0; j < n_var; ++j) {
      for (auto p = sputinfo->hcolstarts[j]; p < sputinfo->hcolstarts[j + 1]; ++p) {
        entries[{sputinfo->hrownos[p], j}] = values[p];
      }
    }
    return entries;
  }

  ASL* asl;  // the library's macros need this name
  int reader_;
};

// How far column j of a Hessian is from central differences of the Lagrangian's gradient.
double error_of_column(NlModel& model, const Numbers& x, const Numbers& multipliers,
                       const Entries& hessian, std::int64_t j) {
  Numbers errors(j + 1);
  const double size = 1e-6 * std::max(1.0, std::abs(x[j]));
  for (const double step : {size, -size}) {
    Numbers moved = x;
    moved[j] += step;
    for (const auto& [place, value] : model.at(moved).first) {
      if (place.second <= j) errors[place.second] += multipliers[place.first] * value / (2 * step);
    }
  }
  for (std::int64_t i = 0; i <= j; ++i) errors[i] = std::abs(errors[i] - entry(hessian, i, j));
  const auto is_nan = [](double error) { return std::isnan(error); };
  return std::ranges::any_of(errors, is_nan) ? NAN : std::ranges::max(errors);
}

enum class Verdict { kAgree, kBothUndefined, kLibraryIsWrong };

// The library's second-order reader can drop a term from the derivatives. So the first derivatives
// come from its other reader, and where the Hessians differ most, differences decide who is right.
Verdict compare(const std::string& bytes, const Numbers& x, const Numbers& multipliers) {
  constexpr double kTolerance = 1e-9;
  NlModel model(bytes);
  const Evaluation ours = model.at(x, multipliers);
  const std::optional<Evaluation> first_order = Oracle(bytes, ASL_read_fg).at(x);
  if (first_order) {
    EXPECT_TRUE(agree({ours.values, ours.first, {}}, *first_order, kTolerance));
  }
  const std::optional<Evaluation> theirs = Oracle(bytes, ASL_read_pfgh).at(x, multipliers);
  if (!first_order || !theirs) {
    EXPECT_FALSE(agree(ours, ours, 0)) << "only the library finds it undefined";
    return Verdict::kBothUndefined;
  }
  const testing::AssertionResult same_hessian = agree(ours.hessian, theirs->hessian, kTolerance);
  if (same_hessian) return Verdict::kAgree;

  // The library gives a number for some infinite second derivatives, as for x^y at x = 0, y = 1.
  for (const auto& [place, value] : ours.hessian) {
    if (std::isfinite(value)) continue;
    EXPECT_TRUE(std::isnan(error_of_column(model, x, multipliers, theirs->hessian, place.second)));
    return Verdict::kLibraryIsWrong;
  }
  std::pair<double, std::int64_t> worst;
  for (const Entries* hessian : {&ours.hessian, &theirs->hessian}) {
    for (const auto& [place, value] : *hessian) {
      const auto [i, j] = place;
      worst =
          std::max(worst, {std::abs(entry(ours.hessian, i, j) - entry(theirs->hessian, i, j)), j});
    }
  }
  EXPECT_LT(error_of_column(model, x, multipliers, ours.hessian, worst.second), 1e-3 * worst.first)
      << same_hessian.message();
  return Verdict::kLibraryIsWrong;
}

// To first order only: the library's second-order reader crashes on some of these models.
TEST(Oracle, AgreesOnRandomModelsInTextAndBinary) {
  for (int seed = 0; seed < 200; ++seed) {
    const RandomModel random(seed);
    const std::string text = random.nl.text();
    const std::string bytes = seed % 2 == 0 ? text : to_binary(text, seed % 4 == 1 ? 'b' : 'z');
    const Evaluation ours = NlModel(bytes, {.with_hessian = false}).at(random.x);
    const Evaluation theirs = Oracle(bytes, ASL_read_fg).at(random.x).value_or(Evaluation{});
    EXPECT_TRUE(agree(ours, theirs, 1e-11)) << "seed " << seed;
  }
}

// Each model is compared at its start, and at a random point near that.
TEST(Oracle, AgreesOnTheModelsOfAFolder) {
  const char* const folder = std::getenv("KEEL_NL_MODELS");
  if (folder == nullptr) GTEST_SKIP() << "KEEL_NL_MODELS names no folder of .nl files";
  std::map<Verdict, int> counts;
  for (const auto& item : std::filesystem::recursive_directory_iterator(folder)) {
    const std::string path = item.path();
    if (!path.ends_with(".nl") && !path.ends_with(".nl.gz")) continue;
    SCOPED_TRACE(path);
    ampl::Source source = ampl::Source::from_file(path);
    std::string bytes(source.size(), '\0');
    source.read(bytes.data(), bytes.size());
    const ampl::NlFile file = read_text(bytes);
    if (!file.refusal.empty()) continue;

    std::mt19937 random(1);
    std::uniform_real_distribution<double> uniform(-1, 1);
    Numbers multipliers(file.m + 1);
    for (double& multiplier : multipliers) multiplier = uniform(random);
    for (const double distance : {0.0, 0.1}) {
      Numbers x = file.data.start.x;
      for (std::size_t j = 0; j < x.size(); ++j) {
        x[j] += distance * uniform(random) * (x[j] == 0 ? 1 : x[j]);
        x[j] = std::min(std::max(x[j], file.data.x_lower[j]), file.data.x_upper[j]);
      }
      const Verdict verdict = compare(bytes, x, multipliers);
      ++counts[verdict];
      if (verdict == Verdict::kLibraryIsWrong) std::cout << "The Hessians differ: " << path << '\n';
    }
  }
  std::cout << counts[Verdict::kAgree] << " points agree, " << counts[Verdict::kBothUndefined]
            << " are undefined for both, and at " << counts[Verdict::kLibraryIsWrong]
            << " the Hessians differ.\n";
  EXPECT_GT(counts[Verdict::kAgree], 0);
}

}  // namespace
}  // namespace keel::test

#endif
