/* How likely ordinary traffic is to match, guessed without any. The guesses only choose among
 * patterns that are all sound, so a bad one costs traffic and never a match. */
#ifndef NS_WIRE_ODDS_H
#define NS_WIRE_ODDS_H

#include "nfasieve/nfa.h"

/* The odds of a byte that goes on with a commonplace run. */
#define NS_COMMONPLACE_GOES_ON 0.85

/* For each edge, that the next byte is one of its own; 0 for eop. The caller frees the result. */
double *ns_edge_odds(const ns_nfa *nfa);

/* Sums over paths. `step` has a factor for each edge, and `stop` a term for each state.
 * A loop on one state is followed up to about `longest` times, and other cycles never. The caller
 * frees the results, which have a sum for each state. */
typedef struct {
    const ns_nfa *nfa;
    const double *step, *stop;
    double longest;
} ns_paths;

/* Of the paths from the state to a stop, and from a stop to the state. */
double *ns_paths_from(ns_paths paths);
double *ns_paths_to(ns_paths paths);

/* That a text of about `length` bytes matches. */
double ns_odds(const ns_nfa *nfa, double length);

#endif
