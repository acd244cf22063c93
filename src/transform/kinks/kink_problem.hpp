// Rewrites the abs, min and max of a model's expressions, as in
// expression/rewriting/smooth_form.hpp.
#pragma once

#include "transform/reformulation.hpp"

namespace keel {

std::unique_ptr<Reformulation> reformulate_kinks(const Problem& problem, Context& context);

}  // namespace keel
