/* Splits the text of a file into rules, and tells each one's syntax. */
#ifndef NS_RULES_READ_H
#define NS_RULES_READ_H

#include "rules/set.h"

typedef struct ns_rule_file ns_rule_file;
struct ns_rule_file {
    ns_text text;
    size_t archive_name_length; /* of the text's name, with its slash; 0 outside archives */
    /* Reads the rules of another file. If it is not to be had this sets `refusal`, which the set
     * takes, and still succeeds. */
    bool (*include)(ns_rule_set *set, const ns_rule_file *includer, const char *name,
                    char **refusal, ns_error *error);
    const void *context;
    unsigned depth; /* of includes */
};

/* Frees the text. */
bool ns_read_rules(ns_rule_set *set, ns_rule_file *file, ns_error *error);

#endif
