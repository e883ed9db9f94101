#include "format/symbols.h"

#include <ctype.h>
#include <string.h>

static bool take_byte(const char **text, unsigned *byte) {
    const char *at = *text + strspn(*text, " ");
    if (at[0] != '0' || (at[1] != 'x' && at[1] != 'X') || !isxdigit((uint8_t)at[2]))
        return false;
    size_t digits = isxdigit((uint8_t)at[3]) ? 2 : 1;
    char number[3] = {0};
    memcpy(number, at + 2, digits);
    *byte = (unsigned)strtoul(number, NULL, 16);
    at += 2 + digits;
    *text = at + strspn(at, " ");
    return true;
}

bool ns_parse_byteset(const char *text, ns_byteset *set) {
    *set = (ns_byteset){{0}};
    for (;; text++) {
        unsigned low, high;
        if (!take_byte(&text, &low))
            return false;
        high = low;
        if (*text == ':') {
            text++;
            if (!take_byte(&text, &high) || high < low)
                return false;
        }
        *set = ns_byteset_or(*set, ns_byteset_range(low, high));
        if (*text != '|')
            return *text == '\0';
    }
}

void ns_write_byteset(FILE *out, ns_byteset set) {
    const char *separator = "";
    for (unsigned low = ns_byteset_next(set, 0); low < 256; separator = "|") {
        unsigned end = ns_byteset_next(ns_byteset_not(set), low);
        fprintf(out, "%s0x%02x", separator, low);
        if (end - low > 1)
            fprintf(out, ":0x%02x", end - 1);
        low = ns_byteset_next(set, end);
    }
}

const char *ns_symbol_name(const ns_nfa *nfa, uint32_t page, unsigned index, char scratch[16]) {
    if (page >= NS_PAGE_NAMED)
        return nfa->alphabet.at[(page - NS_PAGE_NAMED) * 256 + index];
    if (page == NS_PAGE_EOP)
        return "eop";
    snprintf(scratch, 16, "0x%02x", index);
    return scratch;
}
