// A type that the signatures of TNLP's callbacks need.
#ifndef KEEL_IP_IPOPT_CALCULATED_QUANTITIES_HPP
#define KEEL_IP_IPOPT_CALCULATED_QUANTITIES_HPP

#include "IpIpoptData.hpp"

namespace Ipopt {

// It has no members here. TNLP::get_curr_violations gives the quantities.
class IpoptCalculatedQuantities {};

}  // namespace Ipopt

#endif  // KEEL_IP_IPOPT_CALCULATED_QUANTITIES_HPP
