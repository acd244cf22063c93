// Keeps the unused part of the AMPL Solver Library's scratch memory out of physical memory.
//
// The library's reader loses two blocks of 1 KB for each linear constraint without touching them,
// which can be half of its memory. Where it is linked statically, the linker's --wrap sends
// requests of that size to a pool of pages that exist only once they are written.
#pragma once

struct ASL;

namespace keel::ampl {

// Returns to the system the pages of the large blocks that a second-order model has finished with.
void release_scratch(ASL* model);

}  // namespace keel::ampl
