/* Any text, read as disable.conf, leaves every rule accounted for, and the setter of a flowbit
 * enabled as long as its reader is. */
#include <stdint.h>
#include <string.h>

#include "nfasieve/rules.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const char rules[] =
        "alert tcp any any -> any any (content:\"abc\"; flowbits:isset,a; metadata:k v; sid:1;)\n"
        "alert tcp any any -> any any (content:\"def\"; flowbits:set,a; gid:3; sid:2; rev:4;)\n";
    ns_error error;
    ns_rule_set *set = ns_rule_set_new();
    if (!ns_rule_set_parse(set, "set/a.rules", rules, strlen(rules), &error))
        abort();
    ns_rule_set_parse_disabled(set, "fuzz", data, size, &error);
    ns_nfa *nfa = ns_rule_set_compile(set, &(ns_rule_options){0}, &error);
    bool reader = ns_rule_set_account(set, 0)->fate != NS_FATE_DISABLED;
    bool setter = ns_rule_set_account(set, 1)->fate != NS_FATE_DISABLED;
    if (!nfa || nfa->rules.count != (size_t)reader + setter || (reader && !setter))
        abort();
    ns_nfa_free(nfa);
    ns_rule_set_free(set);
    return 0;
}
