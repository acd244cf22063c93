// The trust-region step of pdBCL from products alone: minimizes the merit function's model over the
// bounds on x and y, one face after another. A shift of H makes the model convex on each
// face. The step is cut at the radius, whose multiplier then sets the next step's shift.
#pragma once

#include "methods/pdbcl/face_newton.hpp"
#include "methods/pdbcl/merit_model.hpp"

namespace keel {

class ProjectedNewton {
 public:
  ProjectedNewton(Model& model, Context& context, Hessian& hessian);

  // Forgets the shift and the size of H.
  void reset();

  // Sets `best` to a point that is no worse than the origin. Collective.
  void minimize(const MeritModel& model, double radius, ModelPoint& best);

  // Moves the last point back to the rows active there, after model.c has changed. Collective.
  bool correct(const MeritModel& model, ModelPoint& point);

 private:
  bool jump_between_faces(const MeritModel& model, ModelPoint& best);
  void descend_through_faces(const MeritModel& model, ModelPoint& best);

  struct FaceChange {
    double changes;   // variables and rows that entered or left
    double residual;  // of Newton's equations on the new face
  };
  FaceChange choose_face(const MeritModel& model, const ModelPoint& point, bool release);
  bool find_direction(const MeritModel& model, const ModelPoint& point);
  double cut_to_radius(const MeritModel& model, double share, ModelPoint& point);
  void move(const MeritModel& model, const ModelPoint& from, double t, ModelPoint& to) const;
  double search(const MeritModel& model, ModelPoint& point);
  double first_breakpoint(const MeritModel& model, const ModelPoint& point) const;
  double segment_minimizer(const MeritModel& model, const ModelPoint& from,
                           const ModelPoint& to) const;
  bool improves(const ModelPoint& point, const ModelPoint& other) const;

  const Reducer& reducer_;
  FaceNewton newton_;
  Face face_;
  ModelPoint current_;
  ModelPoint candidate_;
  Vector multipliers_;  // y, but zero on inactive rows
  Vector dy_;
  double radius_ = 0;
  double tolerance_ = 0;
  double hessian_size_ = 1;
  double smallest_sigma_ = 0;
};

}  // namespace keel
