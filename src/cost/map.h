/* A quick cover of logic with 6-input LUTs. */
#ifndef NS_COST_MAP_H
#define NS_COST_MAP_H

#include "lane/logic.h"

typedef struct {
    uint64_t luts;
    unsigned levels;
} ns_cover;

ns_cover ns_map_to_luts(const ns_logic *logic);

#endif
