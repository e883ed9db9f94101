#ifndef NS_WIRE_MIN_CUT_H
#define NS_WIRE_MIN_CUT_H

#include "nfasieve/nfa.h"

/* The cheapest set of edges on bytes that every match must cross, given a positive cost for each
 * edge. Returns for each state whether it lies before them, for the caller to free; or NULL if some
 * match crosses no such edge. */
bool *ns_min_cut(const ns_nfa *nfa, const double *cost);

#endif
