#include "rules/ports.h"

#include <string.h>

#include "nfasieve/memory.h"
#include "rules/words.h"

enum { LAST_PORT = 65535, MAX_NESTING = 8 };

typedef struct {
    const char *at;
    ns_port_lookup *lookup;
    void *context;
    ns_error *error;
} parser;

ns_port_set ns_all_ports(void) {
    ns_port_set set;
    memset(&set, 0xff, sizeof set);
    return set;
}

unsigned ns_port_count(const ns_port_set *set) {
    unsigned count = 0;
    for (unsigned high = 0; high < 256; high++)
        count += ns_byteset_count(set->low[high]);
    return count;
}

static void add_ports(ns_ports *sum, const ns_ports *more) {
    for (unsigned high = 0; high < 256; high++) {
        sum->surely.low[high] = ns_byteset_or(sum->surely.low[high], more->surely.low[high]);
        sum->possibly.low[high] = ns_byteset_or(sum->possibly.low[high], more->possibly.low[high]);
    }
}

static void remove_ports(ns_ports *rest, const ns_ports *gone) {
    for (unsigned high = 0; high < 256; high++) {
        rest->surely.low[high] = ns_byteset_minus(rest->surely.low[high], gone->possibly.low[high]);
        rest->possibly.low[high] =
            ns_byteset_minus(rest->possibly.low[high], gone->surely.low[high]);
    }
}

static void add_range(ns_ports *ports, unsigned first, unsigned last) {
    for (unsigned high = first >> 8; high <= last >> 8; high++) {
        unsigned from = NS_MAX(first, high << 8) & 255, to = NS_MIN(last, high << 8 | 255) & 255;
        ns_byteset low = to - from == 255 ? ns_byteset_all() : ns_byteset_range(from, to);
        ports->surely.low[high] = ns_byteset_or(ports->surely.low[high], low);
        ports->possibly.low[high] = ns_byteset_or(ports->possibly.low[high], low);
    }
}

static unsigned take_number(parser *in, unsigned absent) {
    size_t digits = strspn(in->at, NS_DIGITS);
    unsigned value = digits ? 0 : absent;
    for (; digits > 0; digits--)
        value = NS_MIN(value, LAST_PORT) * 10 + (unsigned)(*in->at++ - '0');
    return value;
}

static bool parse_range(parser *in, ns_ports *sum) {
    const char *start = in->at;
    unsigned first = take_number(in, 0), last = first;
    if (*in->at == ':') {
        in->at++;
        last = take_number(in, LAST_PORT);
    }
    if (in->at == start || !strchr(", \t]", *in->at) || first > last || last > LAST_PORT)
        return NS_FAIL(in->error, "'%.*s' is not a port or a range of ports from 0 to 65535",
                       (int)NS_MIN(strcspn(start, ", \t]"), 40), start);
    add_range(sum, first, last);
    return true;
}

static bool parse_name(parser *in, ns_ports *sum) {
    bool marked = *in->at == '$', bracketed = marked && in->at[1] == '(';
    in->at += marked + bracketed;
    char *name = ns_copy_span(in->at, strspn(in->at, NS_NAME_BYTES));
    in->at += strlen(name);
    in->at += bracketed && *in->at == ')';
    bool ok = true;
    if (!marked && strcasecmp(name, "any") == 0) {
        add_range(sum, 0, LAST_PORT);
    } else if (!*name || (!marked && strpbrk(name, NS_LOWER_CASE))) {
        ok = NS_FAIL(in->error, "'%.40s' is not a port or a $VARIABLE", name);
    } else {
        ns_ports *value = NS_NEW(ns_ports, 1);
        ok = in->lookup(in->context, name, value, in->error);
        add_ports(sum, value);
        free(value);
    }
    free(name);
    return ok;
}

static bool parse_list(parser *in, unsigned depth, ns_ports *sum);

static bool parse_item(parser *in, unsigned depth, ns_ports *sum) {
    if (*in->at == '[') {
        in->at++;
        return parse_list(in, depth + 1, sum);
    }
    bool named = *in->at == '$' || (strspn(in->at, NS_NAME_BYTES) && !strspn(in->at, NS_DIGITS));
    return named ? parse_name(in, sum) : parse_range(in, sum);
}

/* The plain items, or all ports if there are none, less the negated ones. */
static bool parse_list(parser *in, unsigned depth, ns_ports *sum) {
    if (depth > MAX_NESTING)
        return NS_FAIL(in->error, "port lists nest deeper than the limit of %d", MAX_NESTING);
    ns_ports *items = NS_NEW(ns_ports, 2);
    bool seen[2] = {false, false}, ok = true;
    while (ok && *(in->at += strspn(in->at, ", \t")) && *in->at != ']') {
        bool negated = *in->at == '!';
        in->at += negated;
        in->at += strspn(in->at, " \t");
        seen[negated] = true;
        ok = parse_item(in, depth, &items[negated]);
    }
    if (ok && (*in->at == ']') != (depth > 0))
        ok = NS_FAIL(in->error, "the brackets of a port list do not pair");
    if (ok && !seen[0] && !seen[1])
        ok = NS_FAIL(in->error, "a port list is empty");
    in->at += *in->at == ']';
    if (!seen[0])
        add_range(&items[0], 0, LAST_PORT);
    remove_ports(&items[0], &items[1]);
    add_ports(sum, &items[0]);
    free(items);
    return ok;
}

bool ns_ports_parse(const char *text, ns_port_lookup *lookup, void *context, ns_ports *ports,
                    ns_error *error) {
    parser in = {text, lookup, context, error};
    memset(ports, 0, sizeof *ports);
    return parse_list(&in, 0, ports);
}
