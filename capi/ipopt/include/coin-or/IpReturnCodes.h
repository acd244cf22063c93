/* Ipopt's return codes, for C. */
#ifndef KEEL_IP_RETURN_CODES_H
#define KEEL_IP_RETURN_CODES_H

#include "IpReturnCodes_inc.h"

#endif /* KEEL_IP_RETURN_CODES_H */
