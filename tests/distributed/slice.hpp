// One rank's slice of a problem. Each callback gathers its arguments and evaluates the whole, which
// serves for any problem and shows that all ranks make the same calls in the same order.
#pragma once

#include "distributed/ranks.hpp"
#include "problems/harness.hpp"

namespace keel::test {

enum class Layout {
  kEven,
  kUneven,
  kEmpty,  // the first rank owns nothing; of three or more, the last owns no constraint
};

class Slice {
 public:
  Slice(TestProblem whole, Rank& rank, Layout layout, const std::string& options,
        Form form = Form::kProducts);

  Harness& harness() { return harness_; }

  // With x, y and z gathered. Fails the test unless all ranks end alike.
  Result solve();

 private:
  struct Range {
    Index first;
    Index size;
    Index total;

    Vector of(View all) const { return {all.begin() + first, all.begin() + first + size}; }
  };

  static Range cut(Index total, const Rank& rank, Layout layout, bool rows);
  Vector gather(const Range& range, const double* part);
  TestProblem::Evaluation sliced(const TestProblem::Evaluation& whole, const Range& to);
  TestProblem::Product sliced(const TestProblem::Product& whole, const Range& from,
                              const Range& to);
  TestProblem local_problem();

  TestProblem whole_;
  Rank& rank_;
  Range variables_;
  Range rows_;
  Harness harness_;
};

}  // namespace keel::test
