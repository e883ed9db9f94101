/* Port variables: the user's definitions, and the usual defaults behind them. */
#ifndef NS_RULES_VARIABLES_H
#define NS_RULES_VARIABLES_H

#include "base/text.h"
#include "regex/reasons.h"
#include "rules/ports.h"

#define NS_MAX_VARIABLES 10000

typedef struct {
    char *name, *value, *file;
    size_t line;
    bool names_ports; /* and not addresses or a path, as far as the definition tells */
    bool in_progress;
    ns_ports *ports; /* once it has been worked out */
    ns_reasons unknown;
} ns_definition;

/* Zero it to start. */
typedef NS_VECTOR(ns_definition) ns_variables;

void ns_variables_free(ns_variables *variables);

/* Works out `text` where it stands after `position` definitions. A variable that is defined nowhere
 * may hold any ports, and is added to `unknown`. */
bool ns_variables_ports(ns_variables *variables, size_t position, const char *text, ns_ports *ports,
                        ns_reasons *unknown, ns_error *error);
/* Fails at the first definition of ports that cannot be worked out. */
bool ns_variables_check(ns_variables *variables, ns_error *error);

/* variables_file.c */

/* Whether the line starts with var, portvar or ipvar. */
bool ns_is_snort_definition(const char *line);
/* Adds the definition that starts with `line`, if one does, reading on in `text` as needed. */
bool ns_variables_read_line(ns_variables *variables, char *line, ns_text *text, ns_error *error);

#endif
