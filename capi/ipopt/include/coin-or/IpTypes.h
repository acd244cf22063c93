/* The number types of Ipopt's C interface. */
#ifndef KEEL_IP_TYPES_H
#define KEEL_IP_TYPES_H

#include "IpoptConfig.h"

typedef double ipnumber;
typedef int ipindex;
typedef int ipfint;

#define IPOPT_INDEX_FORMAT "d"

#endif /* KEEL_IP_TYPES_H */
