/* The vectors that ship with a design: frames that match its rules, and some that do not. */
#ifndef NS_SIM_EXAMPLES_H
#define NS_SIM_EXAMPLES_H

#include "model/design.h"

bool ns_write_examples(const ns_design *design, bool payloads, FILE *out, ns_error *error);

#endif
