/* RABIT's grammar, and our annotations in its comment lines. */
#include <string.h>

#include "base/escape.h"
#include "format/draft.h"

typedef struct {
    ns_draft *draft;
    ns_error *error;
    uint64_t version;
    bool ours, end_promised, ended, saw_final;
    NS_VECTOR(ns_state) leading; /* the lone states before the first transition */
} reader;

#define FAIL(r, ...) NS_TEXT_FAIL((r)->draft->text, (r)->error, __VA_ARGS__)

static char *next_name(char **rest) {
    char *word = ns_next_word(rest);
    return word ? ns_decode_word(word) : NULL;
}

static bool next_count(char **rest, uint64_t *count) {
    const char *word = ns_next_word(rest);
    return word && ns_parse_unsigned(word, count);
}

static bool next_label(char **rest, ns_label *label) {
    return next_count(rest, &label->packets) && next_count(rest, &label->bytes) &&
           !ns_next_word(rest);
}

static bool read_version(reader *r, char *rest) {
    uint64_t version;
    if (!next_count(&rest, &version) || ns_next_word(&rest))
        return true; /* prose that happens to start with our name */
    if (version != 1 && version != 2)
        return FAIL(r, "this is format version %llu, and this nfasieve reads versions 1 and 2",
                    (unsigned long long)version);
    if (r->ours)
        return FAIL(r, "a second automaton starts here");
    r->version = version;
    r->ours = r->draft->bytes_only = true;
    return true;
}

static bool read_rule(reader *r, char *rest) {
    const char *id = next_name(&rest);
    if (!id)
        return FAIL(r, "expected '%% rule ID SOURCE'");
    if (ns_intern(&r->draft->rule_ids, id, strlen(id)) != r->draft->nfa->rules.count)
        return FAIL(r, "rule '%.60s' is declared twice", id);
    ns_nfa_add_rule(r->draft->nfa, id, ns_trim(rest));
    return true;
}

static bool read_accept(reader *r, char *rest) {
    ns_draft *draft = r->draft;
    const char *name = next_name(&rest), *id = next_name(&rest);
    if (!name || !id)
        return FAIL(r, "expected '%% accept STATE RULE...'");
    ns_state state = ns_draft_state_named(draft, name);
    draft->states.at[state].has_rule = true;
    draft->states.at[state].accept_line = draft->text->line;
    for (; id; id = next_name(&rest)) {
        uint32_t rule = ns_interner_find(&draft->rule_ids, id, strlen(id));
        if (rule == NS_NOT_INTERNED)
            return FAIL(r, "rule '%.60s' has no '%% rule' line above", id);
        ns_nfa_add_accept(draft->nfa, state, rule);
    }
    return true;
}

static bool read_label(reader *r, char *rest) {
    const char *name = next_name(&rest);
    ns_label label, sample = r->draft->nfa->sample;
    if (!name || !next_label(&rest, &label))
        return FAIL(r, "expected '%% label STATE PACKETS BYTES'");
    if (!r->draft->labelled || label.packets > sample.packets || label.bytes > sample.bytes)
        return FAIL(r, "a label needs a '%% sample' line above that is at least as large");
    ns_draft_facts(r->draft, name)->label = label;
    return true;
}

static bool read_setting(reader *r, const char *key, char *rest) {
    ns_draft *draft = r->draft;
    uint64_t count;
    if (strcmp(key, "header") == 0) {
        bool ports = strcmp(ns_trim(rest), "ports") == 0;
        draft->nfa->header = ports ? NS_HEADER_PORTS : NS_HEADER_FIELDS;
        return ports || strcmp(ns_trim(rest), "fields") == 0 ||
               FAIL(r, "expected '%% header ports' or '%% header fields'");
    }
    if (strcmp(key, "context") == 0)
        return ns_context_named(ns_trim(rest), &draft->nfa->context) || r->version == 1 ||
               FAIL(r, "expected '%% context' and packet, tcp or flow");
    bool software = strcmp(key, "software") == 0;
    if (software || strcmp(key, "ids-rules") == 0) {
        if (!next_count(&rest, &count) || count > UINT32_MAX)
            return FAIL(r, "expected '%% %s COUNT'", key);
        *(software ? &draft->nfa->software_rules : &draft->nfa->ids_rules) = (uint32_t)count;
    } else if (strcmp(key, "sample") == 0) {
        if (draft->labelled)
            return FAIL(r, "a second '%% sample' line");
        draft->labelled = true;
        return next_label(&rest, &draft->nfa->sample) ||
               FAIL(r, "expected '%% sample PACKETS BYTES'");
    } else if (strcmp(key, "initial") == 0) {
        for (const char *name; (name = next_name(&rest));)
            ns_draft_facts(draft, name)->initial = true;
    } else if (strcmp(key, "ignore") == 0) {
        for (const char *name; (name = next_name(&rest));)
            ns_draft_facts(draft, name)->ignored = true;
    }
    draft->nfa->any_match |= strcmp(key, "any-match") == 0;
    draft->bytes_only &= strcmp(key, "named-symbols") != 0;
    r->end_promised |= strcmp(key, "states") == 0;
    r->ended |= strcmp(key, "end") == 0 && !*ns_trim(rest);
    return true;
}

static bool read_comment(reader *r, char *rest) {
    const char *key = ns_next_word(&rest);
    if (key && strcmp(key, "nfasieve") == 0)
        return read_version(r, rest);
    if (!key || !r->ours)
        return true;
    if (strcmp(key, "rule") == 0)
        return read_rule(r, rest);
    if (strcmp(key, "accept") == 0)
        return read_accept(r, rest);
    if (strcmp(key, "label") == 0)
        return read_label(r, rest);
    return read_setting(r, key, rest);
}

static bool is_name(const char *text) {
    int depth = 0;
    for (const char *at = text; *at; at++)
        depth += (*at == '[') - (*at == ']');
    return *text && depth == 0 && !strpbrk(text, ",>");
}

static bool read_body(reader *r, char *line) {
    ns_draft *draft = r->draft;
    if (r->ended)
        return FAIL(r, "text after the '%% end' line");
    if (is_name(line) && (line[0] == '[' || !strpbrk(line, " \t"))) {
        ns_state state = ns_draft_state_named(draft, line);
        if (draft->edges.count == 0)
            NS_PUSH(r->leading, state);
        else
            draft->states.at[state].final = r->saw_final = true;
        return true;
    }
    char *comma = strchr(line, ','), *arrow = comma ? strstr(comma, "->") : NULL;
    if (arrow) {
        *comma = *arrow = '\0';
        const char *symbol = ns_trim(line), *from = ns_trim(comma + 1), *to = ns_trim(arrow + 2);
        if (*symbol && is_name(from) && is_name(to)) {
            ns_draft_add_edge(draft, from, symbol, to);
            return true;
        }
    }
    return FAIL(r, "expected 'SYMBOL,[FROM]->[TO]' or '[STATE]'");
}

static bool apply_defaults(reader *r) {
    ns_draft *draft = r->draft;
    if (r->end_promised && !r->ended)
        return FAIL(r, "the automaton is cut short: its '%% end' line is missing");
    if (draft->edges.count == 0 && r->leading.count == 0)
        return FAIL(r, "no automaton here, or one that is cut short");
    for (size_t i = 0; i < r->leading.count; i++)
        if (i == 0 || draft->edges.count > 0)
            draft->states.at[r->leading.at[i]].initial = true;
        else
            draft->states.at[r->leading.at[i]].final = r->saw_final = true;
    if (r->leading.count == 0)
        draft->states.at[draft->edges.at[0].from].initial = true;
    if (r->ours && !r->saw_final)
        return FAIL(r, "the automaton is cut short: it lists no final state");
    for (size_t state = 0; !r->saw_final && state < draft->states.count; state++)
        draft->states.at[state].final = true;
    return true;
}

bool ns_read_ba(ns_draft *draft, ns_error *error) {
    reader r = {.draft = draft, .error = error};
    bool ok = true;
    for (char *line; ok && (line = ns_text_next_line(draft->text));) {
        line = ns_trim(line);
        if (*line)
            ok = *line == '%' ? read_comment(&r, line + 1) : read_body(&r, line);
    }
    /* Where the cut fell inside a line, name the cut rather than the stump. */
    if (ok || (r.end_promised && !r.ended && draft->text->position >= draft->text->length))
        ok = apply_defaults(&r);
    free(r.leading.at);
    return ok;
}
