#include "distributed/slice.hpp"

#include <gtest/gtest.h>

namespace keel::test {

Slice::Slice(TestProblem whole, Rank& rank, Layout layout, const std::string& options, Form form)
    : whole_(std::move(whole)),
      rank_(rank),
      variables_(cut(whole_.n, rank, layout, false)),
      rows_(cut(whole_.m, rank, layout, true)),
      harness_(local_problem(), options, form) {
  rank.connect(harness_.handle());
  if (rows_.size > 0 || whole_.m == 0) return;
  // The harness has set no constraint callback, but this rank must join the others' gather.
  const auto join = [](const double* x, double* /*c*/, void* user) {
    Slice& self = *static_cast<Slice*>(user);
    self.gather(self.variables_, x);
    return KEEL_OK;
  };
  keel_set_constraints(harness_.handle(), join, this);
}

Slice::Range Slice::cut(Index total, const Rank& rank, Layout layout, bool rows) {
  const auto start = [&](int index) {
    double share = 1.0 * index / rank.count;
    if (layout == Layout::kUneven) share = std::pow(share, rows ? 0.4 : 2.5);
    if (layout == Layout::kEmpty && rank.count > 1) {
      const int owners = rows && rank.count > 2 ? rank.count - 2 : rank.count - 1;
      share = project((index - 1.0) / owners, 0, 1);
    }
    return static_cast<Index>(std::lround(share * total));
  };
  return {start(rank.index), start(rank.index + 1) - start(rank.index), total};
}

Vector Slice::gather(const Range& range, const double* part) {
  Vector all(range.total);
  std::copy_n(part, range.size, all.begin() + range.first);
  rank_.sum(all);
  return all;
}

TestProblem::Evaluation Slice::sliced(const TestProblem::Evaluation& whole, const Range& to) {
  return [&, this](const double* x, double* out) {
    Vector all(to.total);
    whole(gather(variables_, x).data(), all.data());
    copy(to.of(all), Span(out, to.size));
  };
}

TestProblem::Product Slice::sliced(const TestProblem::Product& whole, const Range& from,
                                   const Range& to) {
  if (!whole) return {};
  return [&, this](const double* x, const double* v, double* out) {
    const Vector all_v = gather(from, v);
    sliced([&](const double* all_x, double* all) { whole(all_x, all_v.data(), all); }, to)(x, out);
  };
}

TestProblem Slice::local_problem() {
  TestProblem local(whole_.name, variables_.size, rows_.size);
  local.lower = variables_.of(whole_.lower);
  local.upper = variables_.of(whole_.upper);
  local.start = variables_.of(whole_.start);
  local.row_lower = rows_.of(whole_.row_lower);
  local.row_upper = rows_.of(whole_.row_upper);
  for (const std::int64_t row : whole_.linear_rows) {
    if (row < rows_.first || row >= rows_.first + rows_.size) continue;
    local.linear_rows.push_back(row - rows_.first);
  }

  local.objective = [this](const double* x) {
    const double share = 2.0 * (rank_.index + 1) / (rank_.count * (rank_.count + 1));
    return share * whole_.objective(gather(variables_, x).data());
  };
  local.gradient = sliced(whole_.gradient, variables_);
  local.constraints = sliced(whole_.constraints, rows_);
  local.jacobian_product = sliced(whole_.jacobian_product, variables_, rows_);
  local.jacobian_transposed_product = sliced(whole_.jacobian_transposed_product, rows_, variables_);
  local.preconditioner = sliced(whole_.preconditioner, rows_, rows_);
  local.hessian_product = [this](const double* x, double weight, const double* y, const double* v,
                                 double* out) {
    const Vector all_y = gather(rows_, y);
    const auto product = [&](const double* all_x, const double* all_v, double* all) {
      whole_.hessian_product(all_x, weight, all_y.data(), all_v, all);
    };
    sliced(product, variables_, variables_)(x, v, out);
  };
  return local;
}

Result Slice::solve() {
  Result result = harness_.solve();
  const Vector ending{1.0 * result.status, result["iterations"], result["reductions"]};
  Vector mean = ending;
  rank_.sum(mean);
  for (double& value : mean) value /= rank_.count;
  EXPECT_EQ(ending, mean) << "on rank " << rank_.index << ": " << result.message;
  if (result.status < 0) return result;
  result.x = gather(variables_, result.x.data());
  result.y = gather(rows_, result.y.data());
  result.z = gather(variables_, result.z.data());
  return result;
}

}  // namespace keel::test
