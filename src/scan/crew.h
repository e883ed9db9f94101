/* A scanner for each worker, made when that worker first needs it. */
#ifndef NS_SCAN_CREW_H
#define NS_SCAN_CREW_H

#include "nfasieve/scan.h"

typedef struct {
    const ns_nfa *nfa;
    ns_scanner **scanners;
    unsigned workers;
} ns_crew;

static inline ns_crew ns_crew_new(const ns_nfa *nfa, unsigned workers) {
    return (ns_crew){nfa, NS_NEW(ns_scanner *, workers), workers};
}

static inline ns_scanner *ns_crew_scanner(const ns_crew *crew, unsigned worker) {
    if (!crew->scanners[worker])
        crew->scanners[worker] = ns_scanner_new(crew->nfa, 0);
    return crew->scanners[worker];
}

static inline void ns_crew_free(ns_crew *crew) {
    for (unsigned i = 0; i < crew->workers; i++)
        ns_scanner_free(crew->scanners[i]);
    free(crew->scanners);
}

#endif
