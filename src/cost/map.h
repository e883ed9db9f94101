/* A quick cover of logic with 6-input LUTs. */
#ifndef NS_COST_MAP_H
#define NS_COST_MAP_H

#include "lane/logic.h"

uint64_t ns_count_luts(const ns_logic *logic);

#endif
