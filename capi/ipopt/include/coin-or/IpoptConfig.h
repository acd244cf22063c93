/* The version of Ipopt whose interface Keel offers. */
#ifndef KEEL_IPOPT_CONFIG_H
#define KEEL_IPOPT_CONFIG_H

#define IPOPT_VERSION "3.14.19"
#define IPOPT_VERSION_MAJOR 3
#define IPOPT_VERSION_MINOR 14
#define IPOPT_VERSION_RELEASE 19

/* Defined by Keel's headers and not by Ipopt's. */
#define KEEL_IPOPT 1

#define IPOPTLIB_EXPORT
#define IPOPT_CALLCONV
#define IPOPT_DEPRECATED
#define IPOPT_UNUSED __attribute__((unused))

/* Marks the C++ functions of libkeel-ipopt. The tag enters their symbols, so that they cannot
 * replace those of an Ipopt in the same process, whose classes are laid out differently. */
#define KEEL_IPOPT_API __attribute__((visibility("default"), abi_tag("keel")))

#endif /* KEEL_IPOPT_CONFIG_H */
