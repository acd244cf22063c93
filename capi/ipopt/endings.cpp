#include "endings.hpp"

namespace keel::ipopt {
namespace {

using enum Ipopt::ApplicationReturnStatus;
using enum Ipopt::SolverReturn;

constexpr Ending kEndings[] = {
    {Internal_Error, INTERNAL_ERROR, 502, "Internal error."},
    {Solve_Succeeded, SUCCESS, 0, "Optimal Solution Found."},
    {Solved_To_Acceptable_Level, STOP_AT_ACCEPTABLE_POINT, 1, "Solved To Acceptable Level."},
    {Infeasible_Problem_Detected, LOCAL_INFEASIBILITY, 200,
     "Converged to a point of local infeasibility. Problem may be infeasible."},
    {Diverging_Iterates, DIVERGING_ITERATES, 300,
     "Iterates diverging; problem might be unbounded."},
    {Maximum_Iterations_Exceeded, MAXITER_EXCEEDED, 400, "Maximum Number of Iterations Exceeded."},
    {Maximum_CpuTime_Exceeded, CPUTIME_EXCEEDED, 401, "Maximum CPU time exceeded."},
    {Maximum_WallTime_Exceeded, WALLTIME_EXCEEDED, 402, "Maximum wallclock time exceeded."},
    {User_Requested_Stop, USER_REQUESTED_STOP, 403,
     "Stopping optimization at current point as requested by user."},
    {Search_Direction_Becomes_Too_Small, STOP_AT_TINY_STEP, 500,
     "Search Direction is becoming Too Small."},
    {Restoration_Failed, RESTORATION_FAILURE, 501, "Restoration Failed!"},
    {Invalid_Number_Detected, INVALID_NUMBER_DETECTED, 502,
     "Invalid number in NLP function or derivative detected."},
    {Invalid_Problem_Definition, INTERNAL_ERROR, 502, "Invalid problem definition."},
    {Invalid_Option, INVALID_OPTION, 502, "Invalid option encountered."},
    {Unrecoverable_Exception, INTERNAL_ERROR, 502, "Unrecoverable exception."},
    {NonIpopt_Exception_Thrown, INTERNAL_ERROR, 502, "A callback threw an exception."},
    {Insufficient_Memory, OUT_OF_MEMORY, 502, "Not enough memory."},
};

}  // namespace

const Ending& ending_of(Ipopt::ApplicationReturnStatus status) {
  for (const Ending& ending : kEndings) {
    if (ending.status == status) return ending;
  }
  return kEndings[0];
}

}  // namespace keel::ipopt
