// What the user has said about residuals. Copies share the large arrays.
#pragma once

#include <memory>

#include "keel/keel.h"
#include "linalg/rows/row_blocks.hpp"
#include "model/callback.hpp"

namespace keel {

namespace expression {
struct Formulas;
}  // namespace expression

struct UserPattern;

// A Jacobian's pattern by rows, and how the user's array of values maps into it.
struct RowPattern {
  RowBlocks blocks;
  std::vector<Index> slots;  // the user's entry k is added to value slots[k]; empty: to value k

  bool operator==(const RowPattern&) const = default;
};

// A function of the first `columns` variables with `count` values. With neither `jacobian` nor the
// products, its Jacobian comes from differences.
struct RowCallbacks {
  Index count = 0;
  Index columns = 0;
  Callback<keel_eval_fn> values;
  Callback<keel_eval_fn> jacobian;
  Callback<keel_product_fn> product;
  Callback<keel_product_fn> transposed_product;
  std::shared_ptr<const RowPattern> pattern;  // null: dense

  bool by_products() const { return product && !pattern; }
};

struct Residuals : RowCallbacks {
  std::shared_ptr<const Vector> weights;  // null: all 1

  // Optional: the Hessian of y'r, which expressions have. Its argument `weight` is not used.
  Callback<keel_hessian_fn> hessian;
  std::shared_ptr<const UserPattern> hessian_pattern;
  std::shared_ptr<const std::vector<Index>> linear;  // those known to be so, increasing

  // If they are expressions: the model with their losses in its objective.
  const expression::Formulas* formulas = nullptr;

  // Keel has found these as squares in the objective. No loss applies, and the user cannot ask
  // about them.
  bool recognized = false;

  double weight(Index i) const { return weights ? (*weights)[i] : 1; }
  bool is_linear(Index i) const { return linear && std::ranges::binary_search(*linear, i); }
};

// From triplets in any order that are within the sizes once `base` is subtracted.
RowPattern make_row_pattern(Index rows, Index columns, std::span<const std::int64_t> row_of,
                            std::span<const std::int64_t> column_of, int base);

// For values in the order of `by_columns`, or in that of the `slots` into it if there are any.
RowPattern make_row_pattern(const Pattern& by_columns, std::span<const Index> slots = {});

// Rows with more entries than this can have too many pairs of them for a Hessian.
inline constexpr Index kWideRow = 100;

// Whether the rows of these widths that are wide cost less as constraints than as parts of A'A.
class WideRows {
 public:
  void add(double width, double height);
  bool too_dense(double variables) const;

 private:
  double entries_ = 0;
  double pairs_ = 0;
};

}  // namespace keel
