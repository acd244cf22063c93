// Ipopt's debugging macros. As in its release builds, they expand to nothing.
#ifndef KEEL_IP_DEBUG_HPP
#define KEEL_IP_DEBUG_HPP

#include <cassert>

#include "IpTypes.hpp"

#define DBG_ASSERT(condition)
#define DBG_ASSERT_EXCEPTION(condition, type, message)
#define DBG_DO(statement)
#define DBG_EXEC(level, statement)
#define DBG_PRINT(arguments)
#define DBG_START_FUN(name, level)
#define DBG_START_METH(name, level)

#endif  // KEEL_IP_DEBUG_HPP
