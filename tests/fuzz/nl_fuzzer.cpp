// Any bytes, as an .nl file. What the reader accepts is evaluated too.
#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <string_view>

#include "ampl/nl_file.hpp"
#include "capi/formulas.hpp"
#include "expression/evaluator.hpp"
#include "fuzz/require.hpp"

namespace keel::test {
namespace {

void check_pattern(const Pattern& pattern, const ampl::NlFile& file, bool is_hessian) {
  require(std::ssize(pattern.starts) == file.n + 1 && pattern.starts[0] == 0 &&
              pattern.starts.back() == std::ssize(pattern.indices),
          "a pattern has a column for each variable");
  for (std::int64_t j = 0; j < file.n; ++j) {
    std::int64_t last = -1;
    for (auto p = pattern.starts[j]; p < pattern.starts[j + 1]; last = pattern.indices[p++]) {
      require(last < pattern.indices[p] && pattern.indices[p] < (is_hessian ? j + 1 : file.m),
              "a column's rows ascend, and lie in the matrix");
    }
  }
}

void evaluate(const ampl::NlFile& file) {
  expression::Evaluator evaluator(capi::formulas_of(file.solver.get()));
  const expression::Structure structure = evaluator.take_structure();
  check_pattern(structure.jacobian, file, false);
  check_pattern(*structure.hessian, file, true);
  const double* const x = file.data.start.x.data();
  const std::vector<double> y(file.m, 1);
  const auto output = [](std::size_t size) { return std::vector<double>(size); };
  evaluator.objective(x, output(1).data());
  evaluator.gradient(x, output(file.n).data());
  evaluator.constraints(x, output(file.m).data());
  evaluator.jacobian(x, output(structure.jacobian.indices.size()).data());
  evaluator.hessian(x, 1, y.data(), output(structure.hessian->indices.size()).data());
}

void read_and_evaluate(std::string bytes) {
  ampl::NlFile file;
  try {
    file = ampl::read_nl(ampl::Source::from_bytes(std::move(bytes)));
  } catch (const std::runtime_error& error) {
    const std::string_view message = error.what();
    require(message.size() < 300 &&
                std::ranges::all_of(message, [](char c) { return c >= ' ' && c <= '~'; }),
            "a message is one short printable line", error.what());
    return;
  }
  if (!file.refusal.empty()) return;
  require(std::ssize(file.data.x_lower) == file.n && std::ssize(file.data.c_upper) == file.m &&
              std::ssize(file.data.start.x) == file.n,
          "an accepted model has its bounds and its start");

  // A call would load whatever library the environment names.
  if (!file.imported->any_defined()) evaluate(file);
}

}  // namespace
}  // namespace keel::test

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  keel::test::read_and_evaluate({data, data + size});
  return 0;
}
