// Ipopt's return codes, for C++.
#ifndef KEEL_IP_RETURN_CODES_HPP
#define KEEL_IP_RETURN_CODES_HPP

namespace Ipopt {
#include "IpReturnCodes_inc.h"
}  // namespace Ipopt

#endif  // KEEL_IP_RETURN_CODES_HPP
