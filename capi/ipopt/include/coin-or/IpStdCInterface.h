/* Ipopt's C interface, served by Keel. docs/from-ipopt.md lists the differences. */
#ifndef KEEL_IP_STD_CINTERFACE_H
#define KEEL_IP_STD_CINTERFACE_H

#include <stdbool.h>

#include "IpReturnCodes.h"
#include "IpTypes.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef ipnumber Number;
typedef ipindex Index;
typedef int Int;
typedef void* UserDataPtr;
typedef struct IpoptProblemInfo* IpoptProblem;

/* Bool was int before Ipopt 3.14. A program that relies on this defines KEEL_IPOPT_INT_BOOL. */
#ifdef KEEL_IPOPT_INT_BOOL
typedef int Bool;
#else
typedef bool Bool;
#endif

#ifndef TRUE
#define TRUE 1
#endif
#ifndef FALSE
#define FALSE 0
#endif

/* A callback returns FALSE where the model is undefined. new_x is FALSE if the previous call of any
 * of these callbacks had the same x. */
typedef Bool (*Eval_F_CB)(Index n, Number* x, Bool new_x, Number* f, UserDataPtr user);
typedef Bool (*Eval_Grad_F_CB)(Index n, Number* x, Bool new_x, Number* gradient, UserDataPtr user);
typedef Bool (*Eval_G_CB)(Index n, Number* x, Bool new_x, Index m, Number* g, UserDataPtr user);

/* With `values` NULL these two write their pattern, and x and lambda are NULL too. Otherwise `rows`
 * and `columns` are NULL. The Hessian is that of weight * f + lambda'g. Its entries may lie in
 * either triangle; repeated or mirrored ones are summed. */
typedef Bool (*Eval_Jac_G_CB)(Index n, Number* x, Bool new_x, Index m, Index count, Index* rows,
                              Index* columns, Number* values, UserDataPtr user);
typedef Bool (*Eval_H_CB)(Index n, Number* x, Bool new_x, Number weight, Index m, Number* lambda,
                          Bool new_lambda, Index count, Index* rows, Index* columns, Number* values,
                          UserDataPtr user);

/* Called at the start and after each iteration. FALSE stops the solve at this iterate. */
typedef Bool (*Intermediate_CB)(Index mode, Index iteration, Number f, Number inf_pr, Number inf_du,
                                Number mu, Number step_norm, Number regularization, Number alpha_du,
                                Number alpha_pr, Index trials, UserDataPtr user);

/* The version of Ipopt whose interface this is. Any pointer may be NULL. */
void GetIpoptVersion(int* major, int* minor, int* release);

/* Copies the bounds, which are infinite from 1e19. index_base is 0 or 1. For bad arguments it
 * writes the cause to standard error and returns NULL. */
IpoptProblem CreateIpoptProblem(Index n, const Number* x_lower, const Number* x_upper, Index m,
                                const Number* g_lower, const Number* g_upper, Index jacobian_count,
                                Index hessian_count, Index index_base, Eval_F_CB f, Eval_G_CB g,
                                Eval_Grad_F_CB gradient, Eval_Jac_G_CB jacobian, Eval_H_CB hessian);

void FreeIpoptProblem(IpoptProblem problem);

/* These take Ipopt's options and Keel's, and return FALSE for a bad name, type or value. */
Bool AddIpoptStrOption(IpoptProblem problem, const char* name, const char* value);
Bool AddIpoptNumOption(IpoptProblem problem, const char* name, Number value);
Bool AddIpoptIntOption(IpoptProblem problem, const char* name, Index value);

/* Also writes the log to this file. */
Bool OpenIpoptOutputFile(IpoptProblem problem, const char* path, int print_level);

/* The factors for nlp_scaling_method=user-scaling. Each array may be NULL. */
Bool SetIpoptProblemScaling(IpoptProblem problem, Number f_scale, const Number* x_scales,
                            const Number* g_scales);

/* NULL removes the callback. */
Bool SetIntermediateCallback(IpoptProblem problem, Intermediate_CB callback);

/* Reads ipopt.opt, solves from x, and writes the results. Any of them but x may be NULL. With
 * warm_start_init_point=yes the three arrays of multipliers are inputs too. */
enum ApplicationReturnStatus IpoptSolve(IpoptProblem problem, Number* x, Number* g, Number* f,
                                        Number* lambda, Number* z_lower, Number* z_upper,
                                        UserDataPtr user);

/* These two work inside the intermediate callback, and return FALSE elsewhere. Any array may be
 * NULL. `scaled` applies the scale factors that the program gave. */
Bool GetIpoptCurrentIterate(IpoptProblem problem, bool scaled, Index n, Number* x, Number* z_lower,
                            Number* z_upper, Index m, Number* g, Number* lambda);
Bool GetIpoptCurrentViolations(IpoptProblem problem, bool scaled, Index n, Number* x_below,
                               Number* x_above, Number* lower_complementarity,
                               Number* upper_complementarity, Number* lagrangian_gradient, Index m,
                               Number* g_violation, Number* g_complementarity);

#ifdef __cplusplus
}
#endif

#endif /* KEEL_IP_STD_CINTERFACE_H */
