/* The initial state, then "FROM TO SYMBOL" lines, then one final state a line. */
#include "format/draft.h"

bool ns_read_fa(ns_draft *draft, ns_error *error) {
    bool saw_initial = false, saw_final = false;
    for (char *line; (line = ns_text_next_line(draft->text));) {
        line = ns_trim(line);
        const char *first = ns_next_word(&line), *to = ns_next_word(&line);
        const char *symbol = ns_next_word(&line);
        if (!first || *first == '#')
            continue;
        if (!to && !saw_initial)
            ns_draft_facts(draft, first)->initial = saw_initial = true;
        else if (!to)
            ns_draft_facts(draft, first)->final = saw_final = true;
        else if (saw_initial && symbol && !ns_next_word(&line))
            ns_draft_add_edge(draft, first, symbol, to);
        else
            return NS_TEXT_FAIL(draft->text, error, "%s",
                                saw_initial ? "expected 'FROM TO SYMBOL' or a final state"
                                            : "not an automaton in BA, .fa or .mata format");
    }
    if (draft->edges.count == 0)
        return NS_TEXT_FAIL(draft->text, error, "not an automaton: it has no transition");
    return saw_final ||
           NS_TEXT_FAIL(draft->text, error, "the automaton is cut short: it lists no final state");
}
