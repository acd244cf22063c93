// Settings of the whole process, for the executables. The library makes none: they are its host's.
#pragma once

namespace keel::ampl {

// To be called first in main().
void configure_process();

}  // namespace keel::ampl
