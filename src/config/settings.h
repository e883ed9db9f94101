/* The variables of one configuration in Lua or YAML. Unlike snort.conf these have no order: only a
 * name's last value counts. */
#ifndef NS_CONFIG_SETTINGS_H
#define NS_CONFIG_SETTINGS_H

#include "rules/set.h"

#define NS_MAX_CONFIGURATION_BYTES ((size_t)16 << 20)

/* Zero all but `set` to start. */
typedef struct {
    ns_rule_set *set;
    bool from_disk; /* without that, nothing can be included */
    size_t bytes;   /* included or defined so far */
    ns_interner names;
    NS_VECTOR(ns_definition) definitions; /* numbered as the names are */
} ns_settings;

/* Copies the strings. */
bool ns_settings_put(ns_settings *settings, const char *name, const char *value, bool names_ports,
                     const char *file, size_t line, ns_error *error);
/* Hands the definitions to the set if `keep` is set, and frees the rest. */
bool ns_settings_finish(ns_settings *settings, bool keep, ns_error *error);

/* The path of an included file, or NULL and an error that names no file. The caller frees it. */
char *ns_settings_find(const ns_settings *settings, const char *includer, const char *name,
                       ns_error *error);
/* Loads such a file, with plain line ends and spaces. */
bool ns_settings_load(ns_settings *settings, const char *path, ns_text *text, ns_error *error);
/* Rewrites a text that is still unread with plain line ends and spaces. */
void ns_make_plain(ns_text *text);

/* Each checks only the syntax, and runs nothing. */
bool ns_is_lua(const ns_text *text, ns_error *error);
bool ns_is_yaml(ns_text *text, ns_error *error);

bool ns_read_lua(ns_settings *settings, const ns_text *text, ns_error *error);
bool ns_read_yaml(ns_settings *settings, const ns_text *text, ns_error *error);

#endif
