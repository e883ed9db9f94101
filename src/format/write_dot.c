/* The paper's heat map: a state's hue follows the logarithm of its significance. */
#include <inttypes.h>
#include <math.h>

#include "format/symbols.h"
#include "nfasieve/nfa_file.h"

static void write_text(FILE *out, const char *text) {
    for (const uint8_t *at = (const uint8_t *)text; *at; at++)
        if (*at < ' ' || *at > '~')
            fprintf(out, "\\\\x%02x", *at);
        else if (*at == '&')
            fputs("&amp;", out);
        else
            fprintf(out, *at == '"' || *at == '\\' ? "\\%c" : "%c", *at);
}

static void write_byte(FILE *out, unsigned byte) {
    char text[8];
    snprintf(text, sizeof text, byte > ' ' && byte <= '~' ? "%c" : "\\x%02x", byte);
    write_text(out, text);
}

static void write_class(FILE *out, ns_byteset set) {
    unsigned count = ns_byteset_count(set);
    if (count == 256) {
        fputs("any", out);
        return;
    }
    fputs(count > 128 ? "[^" : count > 1 ? "[" : "", out);
    if (count > 128)
        set = ns_byteset_not(set);
    for (unsigned low = ns_byteset_next(set, 0); low < 256;) {
        unsigned end = ns_byteset_next(ns_byteset_not(set), low);
        write_byte(out, low);
        fputs(end - low > 2 ? "-" : "", out);
        if (end - low > 1)
            write_byte(out, end - 1);
        low = ns_byteset_next(set, end);
    }
    fputs(count > 1 ? "]" : "", out);
}

static void write_state(const ns_nfa *nfa, ns_state state, FILE *out) {
    char scratch[16];
    fprintf(out, "  %u [label=\"", state);
    write_text(out, ns_nfa_state_name(nfa, state, scratch));
    for (uint32_t i = nfa->first_accept[state]; i < nfa->first_accept[state + 1]; i++) {
        fputs(i == nfa->first_accept[state] ? "\\nrule " : " ", out);
        write_text(out, nfa->rules.at[nfa->accepts.at[i].rule].id);
    }
    fputs(ns_nfa_is_final(nfa, state) ? "\", shape=doublecircle" : "\"", out);
    if (nfa->labels) {
        uint64_t packets = nfa->labels[state].packets;
        double heat = packets ? log1p((double)packets) / log1p((double)nfa->sample.packets) : 0;
        fprintf(out, ", fillcolor=\"0.%03ld 0.6 1\", tooltip=\"%" PRIu64 " packets\"",
                lround(660 * (1 - heat)), packets);
    }
    fputs("];\n", out);
}

static void write_edge(const ns_nfa *nfa, ns_edge edge, FILE *out) {
    ns_byteset set = nfa->sets.at[edge.set];
    char scratch[16];
    fprintf(out, "  %u -> %u [label=\"", edge.from, edge.to);
    if (edge.page == NS_PAGE_BYTES)
        write_class(out, set);
    else
        for (unsigned i = ns_byteset_next(set, 0); i < 256;) {
            write_text(out, ns_symbol_name(nfa, edge.page, i, scratch));
            i = ns_byteset_next(set, i + 1);
            fputs(i < 256 ? " " : "", out);
        }
    fputs("\"];\n", out);
}

void ns_nfa_write_dot(const ns_nfa *nfa, FILE *out) {
    fputs("digraph nfa {\n  rankdir=LR;\n  node [shape=circle, style=filled, fillcolor=white];\n"
          "  start [shape=point];\n",
          out);
    for (ns_state state = 0; state < nfa->state_count; state++)
        write_state(nfa, state, out);
    for (size_t i = 0; i < nfa->initial.count; i++)
        fprintf(out, "  start -> %u;\n", nfa->initial.at[i]);
    for (size_t e = 0; e < nfa->edges.count; e++)
        write_edge(nfa, nfa->edges.at[e], out);
    fputs("}\n", out);
}
