// Detects a fault of the AMPL Solver Library's second-order reader (seen in version 20190702).
#pragma once

struct ASL;

namespace keel::ampl {

// The reader keeps each linear argument, such as x - y in sin(x - y), once, in a hash table. As the
// table grows it can lose one, and a second copy is made. Where the copy is used, the first
// derivatives can then lack a term. True if there is such a copy.
bool loses_linear_arguments(const ASL* model);

}  // namespace keel::ampl
