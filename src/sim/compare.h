/* Judging a finished simulation by its logs. */
#ifndef NS_SIM_COMPARE_H
#define NS_SIM_COMPARE_H

#include "sim/simulators.h"

/* Fills `result`, and sends the hardware's verdicts and frames where `simulation` says. */
bool ns_compare_logs(const char *workshop, const ns_stimulus *stimulus,
                     const ns_simulation *simulation, ns_simulation_result *result,
                     ns_error *error);

#endif
