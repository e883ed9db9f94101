/* Symbols as text: 0x41, 0x30:0x39|0x5f, eop, or a name. */
#ifndef NS_FORMAT_SYMBOLS_H
#define NS_FORMAT_SYMBOLS_H

#include <stdio.h>

#include "nfasieve/nfa.h"

bool ns_parse_byteset(const char *text, ns_byteset *set);
void ns_write_byteset(FILE *out, ns_byteset set);

/* The text of member `index` of a page. `scratch` may back the result. */
const char *ns_symbol_name(const ns_nfa *nfa, uint32_t page, unsigned index, char scratch[16]);

#endif
