// A function with many values and its Jacobian by rows: checked, counted and cached. It keeps one
// copy of the Jacobian, into which the user's callback writes if its order is that of the rows.
#pragma once

#include "core/noise.hpp"
#include "model/callback_gate.hpp"
#include "model/differences/differences.hpp"
#include "model/residuals.hpp"

namespace keel {

// Evaluations return false where the function is undefined, and may throw Interrupt. x may be
// longer than the function's own, and must lie within its bounds.
class RowFunction {
 public:
  // What faults call the callbacks, and the counts that their calls raise, if any.
  struct Role {
    const char* values;
    const char* jacobian;
    std::int64_t* evaluations = nullptr;
    std::int64_t* jacobian_evaluations = nullptr;
    std::int64_t* products = nullptr;
  };

  // `gate` is one of `problem`.
  RowFunction(const RowCallbacks& callbacks, const Role& role, const Problem& problem,
              CallbackGate& gate);
  RowFunction(const RowFunction&) = delete;
  RowFunction& operator=(const RowFunction&) = delete;

  // Takes other callbacks of the same kinds and pattern, and forgets what is cached.
  void refresh(const RowCallbacks& callbacks, const Options& options);

  Index count() const { return callbacks_.count; }
  Index columns() const { return callbacks_.columns; }
  bool stored() const { return !callbacks_.by_products(); }
  bool differenced() const { return stored() && !callbacks_.jacobian; }
  const RowBlocks& pattern() const {
    return callbacks_.pattern ? callbacks_.pattern->blocks : dense_;
  }

  bool evaluate(View x);
  bool has_values(View x) const { return values_at_.is(x); }
  View values() const { return values_; }

  // For a stored Jacobian.
  bool differentiate(View x);
  bool has_jacobian(View x) const { return jacobian_at_.is(x); }
  View jacobian() const { return jacobian_; }

  // Differences measure the noise in the values once in a solve, and choose their steps by it.
  bool noisy() const { return gauge_ && gauge_->noisy(); }

  // If noisy: writes the errors of the sum of losses whose slopes and curvatures are u and W, and
  // of its gradient.
  void estimate_noise(View u, View w, Noise& noise) const;

  // For any. The vectors by variable have columns() entries.
  bool multiply(View x, View v, Span out);
  bool multiply_transposed(View x, View v, Span out);

  // The last fault, in words; "" if there has been none. `noun` is what a row is called.
  std::string describe_fault(const char* noun) const;

 private:
  // The point that a cache is true of.
  class Stamp {
   public:
    explicit Stamp(Index size) : x_(size) {}
    bool is(View x) const { return known_ && std::equal(x_.begin(), x_.end(), x.begin()); }
    void forget() { known_ = false; }
    void set(View x) {
      copy(x.first(x_.size()), x_);
      known_ = true;
    }

   private:
    Vector x_;
    bool known_ = false;
  };

  template <class Call, class Usable>
  bool run(const char* name, std::int64_t* counter, View x, Call call, Usable usable);
  bool call_values(View x, Span out);
  bool call_jacobian(View x);
  bool call_product(const Callback<keel_product_fn>& product, View x, View v, Span out,
                    bool by_variable);
  bool take_differences(View x);
  bool take_differences_by_column();
  bool usable(const char* name, Span values, bool by_variable);
  bool usable_jacobian();

  RowCallbacks callbacks_;
  Role role_;
  const Problem& problem_;
  CallbackGate& gate_;
  RowBlocks dense_;
  Vector values_;
  Vector jacobian_;
  Vector given_;  // the Jacobian in the user's order, or in that of the differences
  Stamp values_at_;
  Stamp jacobian_at_;
  Fault fault_;

  Pattern by_columns_;  // of the whole Jacobian, or of one column of a large dense one
  std::vector<Index> source_;
  std::unique_ptr<Differences> differences_;
  std::optional<NoiseGauge> gauge_;  // unless they are taken by column
  Vector errors_;
  double step_ = 0;
  Bounds column_bounds_;
  Vector probe_;
};

}  // namespace keel
