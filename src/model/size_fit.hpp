// Sizes for the variables whose start tells nothing, from the places where they appear.
//
// The terms of one function tend to be of one size. So with s the sizes of the variables, the fit
// makes these as equal as it can, in the least-squares sense and on a logarithmic scale (Curtis and
// Reid, 1972):
//
//     in row i:          |J_ij| s_j for each j, and the distance of c_i from its bound;
//     in the objective:  |g_j| s_j and |H_jj| s_j^2 for each j;
//     in variable j:     s_j and the distance to its farther bound.
//
// A change of units changes the result by just that factor, so the scaled problem stays the same.
#pragma once

#include "core/local_curvature.hpp"

namespace keel {

// Models use numbers below this as stand-ins for zero, to keep a logarithm defined.
inline constexpr double kNegligible = 1e-25;

class SizeFit {
 public:
  // `sizes` holds the known sizes, zero where one is wanted, and a negative value for a variable to
  // leave out. `curvature` may be null. `hints`, if not empty, has a further estimate of each size,
  // or zero. A variable that appears nowhere gets the size 1.
  void complete(const Bounds& bounds, const Pattern& jacobian, const Iterate& w,
                const LocalCurvature* curvature, View hints, Span sizes);

 private:
  // A weighted mean of logarithms, around the present estimate.
  struct Mean {
    float value = 0;
    float sum = 0;
    float weight = 0;

    void add(float sample, float trust) {
      sum += trust * sample;
      weight += trust;
    }
    void settle() {
      if (weight > 0) value = sum / weight;
      sum = weight = 0;
    }
  };

  struct Column {
    float size;  // all are base-2 logarithms, and NaN where there is no such term
    float gradient;
    float curvature;
    float bound;
    float hint;
    bool wanted;
  };

  void load(const Bounds& bounds, const Iterate& w, const LocalCurvature* curvature, View hints,
            View sizes);
  void fit_functions(const Pattern& jacobian);
  void fit_variables(const Pattern& jacobian);
  float trust(float term, float typical) const;

  std::vector<float> entries_;
  std::vector<float> distances_;
  std::vector<Column> columns_;
  std::vector<Mean> rows_;
  Mean objective_;
  bool robust_ = false;
};

}  // namespace keel
