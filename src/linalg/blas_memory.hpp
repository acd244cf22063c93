// OpenBLAS maps a large buffer for each thread that calls it. Under a limit on the address space it
// never gives up trying, so a caller must look first.
#pragma once

namespace keel {

bool blas_has_room(int threads);

// For code that cannot do without the BLAS. Throws OutOfMemory if one thread has no room.
void require_blas_room();

}  // namespace keel
