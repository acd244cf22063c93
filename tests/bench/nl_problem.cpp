#include "bench/nl_problem.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <numeric>
#include <stdexcept>

#include "ampl/evaluator.hpp"

namespace keel::bench {
namespace {

struct Model {
  explicit Model(const std::string& path) : file(ampl::read_nl_file(path)), evaluator(file) {}

  ampl::NlFile file;
  ampl::Evaluator evaluator;
};

test::Triplets triplets(const ampl::Pattern& pattern) {
  test::Triplets result;
  for (std::size_t j = 0; j + 1 < pattern.starts.size(); ++j) {
    for (auto p = pattern.starts[j]; p < pattern.starts[j + 1]; ++p) {
      result.add(pattern.rows[p], static_cast<std::int64_t>(j));
    }
  }
  return result;
}

// The function of a TestProblem for a member of Evaluator with `count` results.
template <class... In>
auto evaluation(const std::shared_ptr<Model>& model, bool (ampl::Evaluator::*member)(In...),
                Index count) {
  return [=](In... in) {
    double* out = std::get<sizeof...(In) - 1>(std::tuple(in...));
    if (!(model->evaluator.*member)(in...)) std::fill_n(out, count, kNaN);
  };
}

bool unpack(const std::filesystem::path& from, const std::filesystem::path& to) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, from.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, to.c_str(),
                                   O_WRONLY | O_CREAT | O_TRUNC, S_IRUSR | S_IWUSR);
  std::string program = "gunzip";
  const std::array<char*, 2> words{program.data(), nullptr};
  pid_t child = 0;
  int status = posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (status == 0) waitpid(child, &status, 0);
  return status == 0;
}

}  // namespace

test::TestProblem read_problem(const std::filesystem::path& path) {
  const auto model = std::make_shared<Model>(path);
  if (!model->file.refusal.empty()) throw std::runtime_error(model->file.refusal);
  ampl::ModelData data = std::move(model->file.data);
  test::TestProblem p;
  p.n = static_cast<Index>(model->file.n);
  p.m = static_cast<Index>(model->file.m);
  p.lower = std::move(data.x_lower);
  p.upper = std::move(data.x_upper);
  p.row_lower = std::move(data.c_lower);
  p.row_upper = std::move(data.c_upper);
  p.start = std::move(data.start.x);
  p.jacobian_pattern = triplets(data.jacobian);
  p.hessian_pattern = triplets(data.hessian);
  std::swap(p.hessian_pattern.rows, p.hessian_pattern.columns);  // AMPL's is the upper triangle
  p.linear_rows.resize(p.m - model->file.nonlinear_constraints);
  std::iota(p.linear_rows.begin(), p.linear_rows.end(), model->file.nonlinear_constraints);

  p.objective = [model](const double* x) {
    double value = 0;
    return model->evaluator.objective(x, &value) ? value : kNaN;
  };
  p.gradient = evaluation(model, &ampl::Evaluator::gradient, p.n);
  p.constraints = evaluation(model, &ampl::Evaluator::constraints, p.m);
  p.jacobian = evaluation(model, &ampl::Evaluator::jacobian, p.jacobian_pattern.size());
  p.hessian = evaluation(model, &ampl::Evaluator::hessian, p.hessian_pattern.size());
  return p;
}

UnpackedFile::UnpackedFile(const std::filesystem::path& path,
                           const std::filesystem::path& scratch_folder)
    : path_(path), is_copy_(path.extension() == ".gz") {
  if (!is_copy_) return;
  path_ = scratch_folder / ("unpacked-" + std::to_string(getpid()) + ".nl");
  if (unpack(path, path_)) return;
  std::filesystem::remove(path_);
  throw std::runtime_error("gunzip could not unpack " + path.string());
}

UnpackedFile::~UnpackedFile() {
  std::error_code ignored;
  if (is_copy_) std::filesystem::remove(path_, ignored);
}

}  // namespace keel::bench
