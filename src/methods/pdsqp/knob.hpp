#pragma once
#include <cstdlib>
#define KNOB(n, v) ([] { static const double k = getenv(#n) ? atof(getenv(#n)) : (v); return k; }())
