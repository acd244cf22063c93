// The number types of Ipopt's C++ interface.
#ifndef KEEL_IP_TYPES_HPP
#define KEEL_IP_TYPES_HPP

#include "IpTypes.h"

namespace Ipopt {

using Number = ipnumber;
using Index = ipindex;
using Int = int;

}  // namespace Ipopt

#endif  // KEEL_IP_TYPES_HPP
