// What a TNLP's callbacks are given to reach the current iterate.
#ifndef KEEL_IP_IPOPT_DATA_HPP
#define KEEL_IP_IPOPT_DATA_HPP

#include "IpAlgTypes.hpp"

namespace keel {
namespace ipopt {
class Iterate;
}  // namespace ipopt
}  // namespace keel

namespace Ipopt {

// Ipopt's internal vectors have no counterpart. Pass this to TNLP::get_curr_iterate instead.
class IpoptData {
 public:
  explicit IpoptData(keel::ipopt::Iterate& iterate) : iterate_(&iterate) {}

  KEEL_IPOPT_API Index iter_count() const;

 private:
  friend class TNLP;
  keel::ipopt::Iterate* iterate_;
};

}  // namespace Ipopt

#endif  // KEEL_IP_IPOPT_DATA_HPP
