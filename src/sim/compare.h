/* Judging a finished simulation by its logs. Both fill the logs' result, and send the hardware's
 * verdicts and frames where `simulation` says. */
#ifndef NS_SIM_COMPARE_H
#define NS_SIM_COMPARE_H

#include "sim/logs.h"

/* The frame and payload filters must give the software's verdicts. */
bool ns_compare_verdicts(ns_logs *logs, const ns_simulation *simulation, ns_error *error);
/* The flow filter must pass at least what the software's gate does. */
bool ns_compare_flows(ns_logs *logs, const ns_simulation *simulation, ns_error *error);

#endif
