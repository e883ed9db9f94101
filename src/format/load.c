#include <string.h>

#include "format/draft.h"
#include "nfasieve/nfa_file.h"

static bool read_any_format(ns_draft *draft, ns_error *error) {
    const char *at = draft->text->bytes;
    for (at += strspn(at, " \t\r\n"); *at == '#'; at += strspn(at, " \t\r\n"))
        at += strcspn(at, "\r\n");
    if (!*at)
        return NS_FAIL_AT(error, draft->text->name, 1,
                          "the input is empty, where an automaton was expected");
    if (*at == '@')
        return ns_read_mata(draft, error);
    if (*at == '%' || *at == '[' || strstr(at, "->"))
        return ns_read_ba(draft, error);
    return ns_read_fa(draft, error);
}

static ns_nfa *read_and_free(ns_text *text, ns_error *error) {
    ns_draft draft = {.text = text, .nfa = ns_nfa_new()};
    ns_nfa *nfa = read_any_format(&draft, error) ? ns_draft_build(&draft, error) : NULL;
    ns_draft_free(&draft);
    ns_text_free(text);
    return nfa;
}

ns_nfa *ns_nfa_parse(const char *name, const void *bytes, size_t length, ns_error *error) {
    ns_text text;
    return ns_text_from_bytes(&text, name, bytes, length, error) ? read_and_free(&text, error)
                                                                 : NULL;
}

ns_nfa *ns_nfa_load(const char *path, ns_error *error) {
    ns_text text;
    return ns_text_load(&text, path, error) ? read_and_free(&text, error) : NULL;
}
