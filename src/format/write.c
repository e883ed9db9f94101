#include "format/write.h"

#include <string.h>

#include "base/output.h"
#include "format/symbols.h"
#include "nfasieve/nfa_file.h"

static bool is_ba(ns_nfa_format format) {
    return format == NS_FORMAT_BA || format == NS_FORMAT_BA_EXPANDED;
}

static bool can_spell(const char *name, ns_nfa_format format) {
    for (const char *at = name; *at; at++)
        if ((uint8_t)*at < ' ' || (uint8_t)*at > '~')
            return false;
    size_t length = strlen(name);
    return length > 0 && !strchr("%#@ ", name[0]) && name[length - 1] != ' ' &&
           !strpbrk(name, is_ba(format) ? ",->" : " \"\\>[]!&()");
}

static bool can_keep_names(const ns_nfa *nfa, ns_nfa_format format) {
    for (ns_state state = 0; nfa->state_names && state < nfa->state_count; state++) {
        const char *name = nfa->state_names[state];
        int depth = 0;
        for (const char *at = name; *at; at++)
            depth += (*at == '[') - (*at == ']');
        if (!can_spell(name, format) || depth != 0 || (strpbrk(name, "[]") && name[0] != '[') ||
            strcmp(name, "start") == 0 || strcmp(name, "none") == 0)
            return false;
    }
    return nfa->state_names != NULL;
}

static ns_listing list_states(const ns_nfa *nfa, ns_nfa_format format) {
    ns_listing listing = {.nfa = nfa, .start = nfa->state_count, .none = nfa->state_count + 1};
    listing.names = NS_NEW(char *, (size_t)listing.none + 1);
    bool keep = can_keep_names(nfa, format);
    for (ns_state state = 0; state <= listing.none; state++) {
        char number[16];
        snprintf(number, sizeof number, "%u", state);
        const char *name = state >= listing.start ? NULL : keep ? nfa->state_names[state] : number;
        /* Other readers of .fa want numbers. */
        if (!name)
            name = !keep && !is_ba(format) ? number : state == listing.start ? "start" : "none";
        listing.names[state] = ns_format(is_ba(format) && *name != '[' ? "[%s]" : "%s", name);
    }
    listing.needs_start = nfa->initial.count != 1 && format != NS_FORMAT_MATA;
    for (size_t i = 0; i < nfa->initial.count; i++)
        listing.start_is_final |= ns_nfa_is_final(nfa, nfa->initial.at[i]);
    listing.needs_none = nfa->accepts.count == 0 && format != NS_FORMAT_MATA;
    return listing;
}

void ns_list_edges(const ns_listing *listing, FILE *out,
                   void (*write)(const ns_listing *listing, ns_edge edge, FILE *out)) {
    const ns_nfa *nfa = listing->nfa;
    for (size_t i = 0; listing->needs_start && i < nfa->initial.count; i++) {
        ns_state state = nfa->initial.at[i];
        for (uint32_t e = nfa->first_edge[state]; e < nfa->first_edge[state + 1]; e++) {
            ns_edge copy = nfa->edges.at[e];
            copy.from = listing->start;
            write(listing, copy, out);
        }
    }
    for (size_t e = 0; e < nfa->edges.count; e++)
        write(listing, nfa->edges.at[e], out);
}

static void write_fa_edge(const ns_listing *listing, ns_edge edge, FILE *out) {
    ns_byteset set = listing->nfa->sets.at[edge.set];
    char scratch[16];
    for (unsigned i = ns_byteset_next(set, 0); i < 256; i = ns_byteset_next(set, i + 1))
        fprintf(out, "%s %s %s\n", listing->names[edge.from], listing->names[edge.to],
                ns_symbol_name(listing->nfa, edge.page, i, scratch));
}

static void write_fa(const ns_listing *listing, FILE *out) {
    fprintf(out, "%s\n", listing->names[ns_listed_initial(listing)]);
    ns_list_edges(listing, out, write_fa_edge);
    /* Without a transition, the file would not be known for an automaton. */
    if (listing->nfa->edges.count == 0)
        fprintf(out, "%s %s 0x00\n", listing->names[listing->none], listing->names[listing->none]);
    for (ns_state state = 0; state <= listing->none; state++)
        if (ns_listed_as_final(listing, state))
            fprintf(out, "%s\n", listing->names[state]);
}

static void write_mata_edge(const ns_listing *listing, ns_edge edge, FILE *out) {
    ns_byteset set = listing->nfa->sets.at[edge.set];
    char scratch[16];
    for (unsigned i = ns_byteset_next(set, 0); i < 256; i = ns_byteset_next(set, i + 1)) {
        const char *symbol = ns_symbol_name(listing->nfa, edge.page, i, scratch);
        if (edge.page == NS_PAGE_BYTES && listing->nfa->alphabet.count == 0)
            snprintf(scratch, sizeof scratch, "%u", i);
        fprintf(out, "%s %s %s\n", listing->names[edge.from], symbol, listing->names[edge.to]);
    }
}

static void write_mata(const ns_listing *listing, FILE *out) {
    const ns_nfa *nfa = listing->nfa;
    fputs("@NFA-explicit\n%Alphabet-auto\n%Initial", out);
    for (size_t i = 0; i < nfa->initial.count; i++)
        fprintf(out, " %s", listing->names[nfa->initial.at[i]]);
    fputs("\n%Final", out);
    for (ns_state state = 0; state < nfa->state_count; state++)
        if (ns_nfa_is_final(nfa, state))
            fprintf(out, " %s", listing->names[state]);
    fputc('\n', out);
    ns_list_edges(listing, out, write_mata_edge);
}

static void write_unchecked(const ns_nfa *nfa, ns_nfa_format format, FILE *out) {
    ns_listing listing = list_states(nfa, format);
    if (is_ba(format))
        ns_write_ba(&listing, format == NS_FORMAT_BA_EXPANDED, out);
    else if (format == NS_FORMAT_FA)
        write_fa(&listing, out);
    else
        write_mata(&listing, out);
    for (ns_state state = 0; state <= listing.none; state++)
        free(listing.names[state]);
    free(listing.names);
}

void ns_nfa_write(const ns_nfa *nfa, FILE *out) {
    write_unchecked(nfa, NS_FORMAT_BA, out);
}

bool ns_nfa_write_as(const ns_nfa *nfa, ns_nfa_format format, FILE *out, ns_error *error) {
    if (!is_ba(format) && nfa->header != NS_HEADER_NONE)
        return NS_FAIL(error, "only BA can say that this automaton reads ports before the payload");
    if (!is_ba(format) && nfa->context != NS_CONTEXT_PACKET)
        return NS_FAIL(error, "only BA can say that this automaton is for %s context",
                       ns_context_name(nfa->context));
    for (size_t i = 0; i < nfa->alphabet.count; i++)
        if (!can_spell(nfa->alphabet.at[i], format))
            return NS_FAIL(error, "the output format cannot spell the symbol '%.60s'",
                           nfa->alphabet.at[i]);
    write_unchecked(nfa, format, out);
    return true;
}

bool ns_nfa_save(const ns_nfa *nfa, const char *path, ns_error *error) {
    ns_output output;
    if (!ns_output_open(&output, path, error))
        return false;
    if (ns_nfa_write_as(nfa, NS_FORMAT_BA, output.stream, error))
        return ns_output_commit(&output, error);
    ns_output_discard(&output);
    return false;
}
