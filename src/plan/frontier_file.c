#include <string.h>
#include <unistd.h>

#include "base/escape.h"
#include "plan/candidate.h"

static const char *const required[] = {"nfa", "luts", "accept", NULL};

static bool read_row(ns_table *table, void *context, ns_error *error) {
    ns_frontier *frontier = context;
    ns_candidate row;
    if (frontier->rows.count == NS_FRONTIER_MAX_ROWS)
        return NS_TEXT_FAIL(&table->text, error, "more than %d candidates", NS_FRONTIER_MAX_ROWS);
    if (!ns_require_cells(table, required, error) || !ns_candidate_read(table, &row, error))
        return false;
    NS_PUSH(frontier->rows, row);
    if (!ns_table_share(table, "output_share",
                        &frontier->rows.at[frontier->rows.count - 1].output_share, error))
        return false;
    for (size_t i = 0; i + 1 < frontier->rows.count; i++)
        if (frontier->rows.at[i].lane_bits == row.lane_bits &&
            strcmp(frontier->rows.at[i].nfa, row.nfa) == 0)
            return NS_TEXT_FAIL(&table->text, error, "a second row for '%s' at this lane width",
                                row.nfa);
    return true;
}

/* No approximation accepts less than the exact automaton, and none that is worth listing accepts
 * as little and costs more. */
static void infer_exact(ns_frontier *frontier) {
    const ns_candidate *best = frontier->rows.at;
    for (size_t i = 1; i < frontier->rows.count; i++) {
        const ns_candidate *row = &frontier->rows.at[i];
        if (row->accept < best->accept ||
            (row->accept == best->accept && row->cost.luts > best->cost.luts))
            best = row;
    }
    for (size_t i = 0; i < frontier->rows.count; i++)
        frontier->rows.at[i].exact = strcmp(frontier->rows.at[i].nfa, best->nfa) == 0;
}

static bool read_frontier(ns_table *table, ns_frontier *frontier, ns_error *error) {
    if (!ns_table_open(table, "frontier", required, error) ||
        !ns_table_read_rows(table, read_row, frontier, error))
        return false;
    if (!frontier->rows.count)
        return NS_TEXT_FAIL(&table->text, error, "the frontier has no candidates");
    if (!ns_table_has_column(table, "exact"))
        infer_exact(frontier);
    const ns_table_note *trace = ns_table_find_note(table, "trace");
    if (trace)
        frontier->trace = ns_decode_word(ns_copy_string(trace->value));
    return true;
}

bool ns_frontier_load(const char *path, ns_frontier *frontier, ns_error *error) {
    *frontier = (ns_frontier){0};
    ns_table table = {0};
    bool ok = ns_text_load(&table.text, path, error) && read_frontier(&table, frontier, error);
    ns_table_close(&table);
    if (!ok)
        ns_frontier_free(frontier);
    return ok;
}

static void locate(char **name, const char *folder, size_t folder_length) {
    if (!*name || **name == '/')
        return;
    char *beside = ns_format("%.*s%s", (int)folder_length, folder, *name);
    bool is_there = access(beside, F_OK) == 0;
    free(is_there ? *name : beside);
    if (is_there)
        *name = beside;
}

void ns_frontier_locate(ns_frontier *frontier, const char *path) {
    const char *slash = strrchr(path, '/');
    if (!slash)
        return;
    locate(&frontier->trace, path, (size_t)(slash + 1 - path));
    for (size_t i = 0; i < frontier->rows.count; i++)
        locate(&frontier->rows.at[i].nfa, path, (size_t)(slash + 1 - path));
}

void ns_frontier_write(const ns_frontier *frontier, FILE *out) {
    fputs("# nfasieve frontier 1\n", out);
    if (frontier->trace) {
        fputs("# trace ", out);
        ns_write_name(out, frontier->trace);
        fputc('\n', out);
    }
    bool has_output = false;
    for (size_t i = 0; i < frontier->rows.count; i++)
        has_output |= frontier->rows.at[i].output_share > 0;
    fputs(has_output ? NS_CANDIDATE_COLUMNS "\toutput_share\n" : NS_CANDIDATE_COLUMNS "\n", out);
    for (size_t i = 0; i < frontier->rows.count; i++) {
        ns_candidate_write(&frontier->rows.at[i], out);
        if (has_output) {
            fputc('\t', out);
            ns_write_decimal(out, frontier->rows.at[i].output_share, 9);
        }
        fputc('\n', out);
    }
    fputs("# end\n", out);
}

void ns_frontier_free(ns_frontier *frontier) {
    for (size_t i = 0; i < frontier->rows.count; i++)
        free(frontier->rows.at[i].nfa);
    free(frontier->rows.at);
    free(frontier->trace);
    *frontier = (ns_frontier){0};
}
