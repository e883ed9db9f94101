#include "rules/variables.h"

#include <string.h>

enum { MAX_REFERENCE_DEPTH = 32 };

#define WEB_PORTS                                                                                  \
    "80 81 311 383 591 593 901 1220 1414 1741 1830 2301 2381 2809 3037 3128 3702 4343 4848 5250 "  \
    "6988 7000 7001 7144 7145 7510 7777 7779 8000 8008 8014 8028 8080 8085 8088 8090 8118 8123 "   \
    "8180 8181 8243 8280 8300 8800 8888 8899 9000 9060 9080 9090 9091 9443 9999 11371 34443 "      \
    "34444 41080 50002 55555"

/* Snort and Suricata ship different defaults: what both hold, and what either holds. */
static const struct {
    const char *name, *both, *either;
} defaults[] = {
    {"HTTP_PORTS", "80", WEB_PORTS},
    {"FILE_DATA_PORTS", "$HTTP_PORTS 110 143", "$HTTP_PORTS $MAIL_PORTS 110 143"},
    {"FTP_PORTS", "21", "21 2100 3535"},
    {"ORACLE_PORTS", "1521", "1024:"},
    {"SIP_PORTS", "5060 5061", "5060 5061 5600"},
    {"MAIL_PORTS", "110 143", NULL},
    {"SHELLCODE_PORTS", "!80", NULL},
    {"SSH_PORTS", "22", NULL},
    {"GTP_PORTS", "2123 2152 3386", NULL},
    {"DNP3_PORTS", "20000", NULL},
    {"MODBUS_PORTS", "502", NULL},
    {"GENEVE_PORTS", "6081", NULL},
    {"VXLAN_PORTS", "4789", NULL},
    {"TEREDO_PORTS", "3544", NULL},
};

typedef struct {
    ns_variables *variables;
    size_t position;
    unsigned depth;
    ns_reasons *unknown;
    bool located; /* the error names the definition that is at fault */
} scope;

static bool look_up(void *context, const char *name, ns_ports *ports, ns_error *error);

/* The last definition ahead of the position. Failing that a later one, as YAML has no order. */
static ns_definition *find(const scope *where, const char *name) {
    ns_definition *found = NULL;
    for (size_t i = 0; i < where->variables->count && !(found && i >= where->position); i++) {
        ns_definition *definition = &where->variables->at[i];
        if (!definition->in_progress && strcmp(definition->name, name) == 0)
            found = definition;
    }
    return found;
}

static bool work_out(ns_variables *variables, ns_definition *definition, unsigned depth,
                     ns_error *error) {
    if (definition->ports)
        return true;
    scope inner = {variables, (size_t)(definition - variables->at), depth + 1, &definition->unknown,
                   false};
    ns_ports *ports = NS_NEW(ns_ports, 1);
    ns_error cause;
    definition->in_progress = true;
    bool ok =
        depth < MAX_REFERENCE_DEPTH
            ? ns_ports_parse(definition->value, look_up, &inner, ports, &cause)
            : NS_FAIL(&cause, "variables nest deeper than the limit of %d", MAX_REFERENCE_DEPTH);
    definition->in_progress = false;
    if (ok) {
        definition->ports = ports;
        return true;
    }
    free(ports);
    if (inner.located)
        return NS_FAIL(error, "%s", cause.message);
    return NS_FAIL_AT(error, definition->file, definition->line, "%s: %s", definition->name,
                      cause.message);
}

static bool look_up_default(scope *where, const char *name, ns_ports *ports, ns_error *error) {
    for (size_t i = 0; i < NS_LENGTH(defaults); i++) {
        if (strcmp(defaults[i].name, name) != 0)
            continue;
        const char *either = defaults[i].either ? defaults[i].either : defaults[i].both;
        ns_ports *lower = NS_NEW(ns_ports, 1);
        bool ok = ns_ports_parse(either, look_up, where, ports, error) &&
                  ns_ports_parse(defaults[i].both, look_up, where, lower, error);
        ports->surely = lower->surely;
        free(lower);
        return ok;
    }
    ns_reasons_add(where->unknown, "unknown variable $%s", name);
    ports->possibly = ns_all_ports();
    return true;
}

static bool look_up(void *context, const char *name, ns_ports *ports, ns_error *error) {
    scope *where = context;
    ns_definition *definition = find(where, name);
    if (!definition)
        return look_up_default(where, name, ports, error);
    where->located = !work_out(where->variables, definition, where->depth, error);
    if (where->located)
        return false;
    *ports = *definition->ports;
    ns_reasons_add_all(where->unknown, &definition->unknown);
    return true;
}

bool ns_variables_ports(ns_variables *variables, size_t position, const char *text, ns_ports *ports,
                        ns_reasons *unknown, ns_error *error) {
    return ns_ports_parse(text, look_up, &(scope){variables, position, 0, unknown, false}, ports,
                          error);
}

bool ns_variables_check(ns_variables *variables, ns_error *error) {
    for (size_t i = 0; i < variables->count; i++)
        if (variables->at[i].names_ports && !work_out(variables, &variables->at[i], 0, error))
            return false;
    return true;
}

void ns_variables_free(ns_variables *variables) {
    for (size_t i = 0; i < variables->count; i++) {
        ns_definition *definition = &variables->at[i];
        free(definition->name);
        free(definition->value);
        free(definition->file);
        free(definition->ports);
        ns_reasons_free(&definition->unknown);
    }
    free(variables->at);
}
