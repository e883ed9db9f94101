/* The scanner's settings and statistics, for tests and benchmarks. */
#ifndef NS_SCAN_SCANNER_H
#define NS_SCAN_SCANNER_H

#include "nfasieve/scan.h"
#include "scan/kernels.h"

typedef struct {
    size_t cache_bytes;
    size_t split_at; /* the number of subsets at which borders are first drawn */
    int64_t credit;  /* the most work that the DFA can have in hand for new steps */
    ns_simd simd;    /* the widest that may be used */
} ns_scan_tuning;

typedef struct {
    uint64_t parts, subsets, cache_bytes, resets, refused_payloads, learning_work, simulation_work;
} ns_scan_statistics;

ns_scan_tuning ns_default_scan_tuning(void);
ns_scanner *ns_scanner_new_tuned(const ns_nfa *nfa, ns_scan_tuning tuning);
ns_scan_statistics ns_scanner_statistics(const ns_scanner *scanner);

#endif
