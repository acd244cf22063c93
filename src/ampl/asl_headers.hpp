// The AMPL Solver Library's header. Include it last: it defines many short macros, most of which
// refer to a variable named `asl`.
#pragma once

#define NO_STDIO1
#include <asl.h>

#undef exit
#undef filename
#undef getenv
#undef strtod
