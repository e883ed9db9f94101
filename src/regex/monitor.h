/* Monitors check look-aheads while the match goes on. A monitor is a state of a lazily built DFA
 * that runs any number of automata side by side until each has matched or can no longer match. */
#ifndef NS_REGEX_MONITOR_H
#define NS_REGEX_MONITOR_H

#include "base/interner.h"
#include "regex/side.h"

typedef uint32_t ns_monitor;
#define NS_SATISFIED 0u
#define NS_VIOLATED UINT32_MAX

typedef struct {
    ns_side on;
    ns_monitor to;
} ns_move;

/* Disjoint; symbols that violate the monitor have no move. After eop it is always satisfied. */
typedef NS_VECTOR(ns_move) ns_moves;

typedef struct {
    NS_VECTOR(struct ns_watch) watches;
    ns_interner keys;
    NS_VECTOR(struct ns_known_moves) moves;
    size_t *work; /* grows with the time spent */
} ns_monitors;

ns_monitors ns_monitors_new(size_t *work);
void ns_monitors_free(ns_monitors *monitors);

/* Requires that `nfa`, which is borrowed, matches from here on, or with `negated` that it does not.
 */
ns_monitor ns_monitor_watch(ns_monitors *monitors, const ns_nfa *nfa, bool negated);
ns_monitor ns_monitor_both(ns_monitors *monitors, ns_monitor a, ns_monitor b);
/* The result lives as long as `monitors`. */
ns_moves ns_monitor_moves(ns_monitors *monitors, ns_monitor monitor);

#endif
