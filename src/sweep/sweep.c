#include <math.h>
#include <string.h>
#include <unistd.h>

#include "base/output.h"
#include "base/parallel.h"
#include "nfasieve/gate.h"
#include "nfasieve/nfa_file.h"
#include "plan/output.h"
#include "reduce/simred.h"
#include "sweep/recipes.h"

enum { EXACT, ANY_MATCH, FIRST_REDUCED, WIDTHS = 4 };

/* States times the bytes of a lane. A wider lane is slow to cost, and would fill a chip alone. */
enum { MOST_STATE_BYTES = 1 << 20, MOST_SPLIT_STATES = MOST_STATE_BYTES / 4 };

typedef struct {
    const ns_nfa *input;
    ns_trace trace;
    const ns_sweep_options *options;
    ns_payload_list all, shaping;
    ns_nfa *exact;
    ns_nfa_list nfas;
    unsigned widths;
    bool *accepted[NS_TRACE_MAX_NFAS];
    ns_candidate
        rows[NS_TRACE_MAX_NFAS * WIDTHS]; /* automaton i has WIDTHS of them from i * WIDTHS */
    bool wanted[NS_TRACE_MAX_NFAS * WIDTHS];
    ns_error errors[NS_TRACE_MAX_NFAS * WIDTHS];
} sweep;

static void tell_progress(const sweep *s, const char *step, size_t done) {
    if (s->options->progress)
        s->options->progress(step, done);
}

static void derive(void *context, size_t job) {
    sweep *s = context;
    if (job == 1) {
        /* A flow filter reports no rules, so its exact automaton need not tell them apart. */
        if (s->input->context != NS_CONTEXT_FLOW)
            s->exact = ns_simred(s->input, NS_ACCEPT_PREFIX);
        ns_output_model model = ns_output_model_of(&s->trace);
        free(model.stakes.at);
        ns_blame_rules(s->exact ? s->exact : s->input, &s->all, (double)model.all.bytes, &s->trace);
        return;
    }
    ns_nfa *any = ns_forget_rules(s->input);
    NS_PUSH(s->nfas, NULL); /* the place of the exact one */
    NS_PUSH(s->nfas, ns_simred_for_sweep(any));
    if (s->options->method == NS_SWEEP_BEST)
        ns_shrink_series(s->nfas.at[ANY_MATCH], &s->all, &s->trace, s->options, &s->nfas);
    else
        ns_prune_series(any, &s->shaping, s->options->method, &s->nfas);
    ns_nfa_free(any);
    /* Of too long a series, the largest members are of least use. */
    while (s->nfas.count > NS_TRACE_MAX_NFAS) {
        ns_nfa **first = s->nfas.at + FIRST_REDUCED;
        ns_nfa_free(*first);
        memmove(first, first + 1, (--s->nfas.count - FIRST_REDUCED) * sizeof *first);
    }
}

static double share(uint64_t part, uint64_t whole) {
    return whole ? (double)part / (double)whole : 0;
}

/* A candidate is credited with the worse of its results on all flows and on the held-out ones. */
static ns_candidate tally(const ns_trace *trace, const bool *accepted) {
    ns_label seen[2] = {{0}}, passed[2] = {{0}};
    for (size_t i = 0; i < trace->packets.count; i++) {
        ns_trace_packet packet = trace->packets.at[i];
        for (int group = 0; group <= packet.held_out; group++) {
            seen[group].packets++;
            seen[group].bytes += packet.length;
            passed[group].packets += accepted[i];
            passed[group].bytes += accepted[i] ? packet.length : 0;
        }
    }
    return (ns_candidate){
        .accept = fmax(share(passed[0].packets, seen[0].packets),
                       share(passed[1].packets, seen[1].packets)),
        .byte_share =
            fmax(share(passed[0].bytes, seen[0].bytes), share(passed[1].bytes, seen[1].bytes)),
    };
}

static void judge(void *context, size_t index) {
    sweep *s = context;
    if (s->input->header == NS_HEADER_FIELDS && s->nfas.at[index]->state_count < MOST_SPLIT_STATES)
        ns_nfa_replace(&s->nfas.at[index], ns_limit_fan_in(s->nfas.at[index]));
    ns_nfa *nfa = s->nfas.at[index];
    tell_progress(s, "judging candidate", index + 1);
    free(nfa->labels);
    nfa->labels = NULL;
    if (!s->accepted[index])
        s->accepted[index] = ns_accepted_by(nfa, &s->all);
    ns_candidate row = tally(&s->trace, s->accepted[index]);
    row.states = nfa->state_count;
    row.exact = index == EXACT;
    row.source = NS_COST_ESTIMATE;
    for (unsigned width = 0; width < s->widths; width++) {
        if (width > 0 && (uint64_t)nfa->state_count << width > MOST_STATE_BYTES)
            break;
        row.lane_bits = 8u << width;
        row.cost = ns_estimate_lane(nfa, row.lane_bits);
        s->rows[index * WIDTHS + width] = row;
        s->wanted[index * WIDTHS + width] = true;
    }
}

static void judge_output(sweep *s) {
    for (size_t i = 0; i < s->trace.packets.count; i++)
        for (size_t index = 0; index < s->nfas.count; index++)
            s->trace.packets.at[i].accepted |= (uint64_t)s->accepted[index][i] << index;
    ns_output_model model = ns_output_model_of(&s->trace);
    for (size_t row = 0; row < s->nfas.count * WIDTHS; row++)
        s->rows[row].output_share = ns_output_share(&model, UINT64_C(1) << row / WIDTHS);
    free(model.stakes.at);
    for (size_t i = 0; i < s->trace.packets.count; i++)
        s->trace.packets.at[i].accepted = 0;
}

static bool at_least_as_good(const ns_candidate *a, const ns_candidate *b) {
    return a->lane_bits == b->lane_bits && a->cost.luts <= b->cost.luts &&
           a->cost.levels <= b->cost.levels && a->accept <= b->accept &&
           a->byte_share <= b->byte_share && a->output_share <= b->output_share &&
           a->exact >= b->exact;
}

static void drop_dominated(sweep *s) {
    size_t count = s->nfas.count * WIDTHS;
    for (size_t row = count; !s->options->keep_dominated && row-- > 0;)
        for (size_t other = 0; other < count && s->wanted[row]; other++)
            if (other != row && s->wanted[other] &&
                at_least_as_good(&s->rows[other], &s->rows[row]))
                s->wanted[row] = false;
}

static void synthesise(void *context, size_t index) {
    sweep *s = context;
    ns_candidate *row = &s->rows[index];
    tell_progress(s, "synthesising candidate", index / WIDTHS + 1);
    if (s->wanted[index] && ns_synthesise_lane(s->nfas.at[index / WIDTHS], row->lane_bits,
                                               s->options->cache, &row->cost, &s->errors[index]))
        row->source = NS_COST_YOSYS;
}

static bool synthesise_all(sweep *s, ns_error *error) {
    ns_parallel_for(s->nfas.count * WIDTHS, s->options->threads, synthesise, s);
    for (size_t row = 0; row < s->nfas.count * WIDTHS; row++)
        if (s->wanted[row] && s->rows[row].source != NS_COST_YOSYS)
            return NS_FAIL(error, "%s", s->errors[row].message);
    drop_dominated(s);
    return true;
}

static char *candidate_path(const char *folder, size_t index) {
    if (index < FIRST_REDUCED)
        return ns_format("%s/%s.ba", folder, index == EXACT ? "precise" : "any-match");
    return ns_format("%s/reduced-%02zu.ba", folder, index - FIRST_REDUCED + 1);
}

static bool publish_candidate(const sweep *s, size_t index, const char *path, ns_frontier *frontier,
                              ns_trace *trace, ns_error *error) {
    size_t rows_before = frontier->rows.count;
    for (size_t row = index * WIDTHS; row < (index + 1) * WIDTHS; row++)
        if (s->wanted[row]) {
            NS_PUSH(frontier->rows, s->rows[row]);
            frontier->rows.at[frontier->rows.count - 1].nfa = ns_copy_string(path);
        }
    if (frontier->rows.count == rows_before) {
        if (index >= FIRST_REDUCED)
            unlink(path); /* an earlier sweep's */
        return true;
    }
    for (size_t i = 0; i < trace->packets.count; i++)
        trace->packets.at[i].accepted |= (uint64_t)s->accepted[index][i] << trace->nfas.count;
    NS_PUSH(trace->nfas, ns_copy_string(path));
    return ns_nfa_save(s->nfas.at[index], path, error);
}

static bool publish(sweep *s, const char *folder, ns_frontier *frontier, ns_error *error) {
    bool ok = true;
    for (size_t index = 0; ok && index < NS_TRACE_MAX_NFAS; index++) {
        char *path = candidate_path(folder, index);
        ok = publish_candidate(s, index, path, frontier, &s->trace, error);
        free(path);
    }
    frontier->trace = ns_format("%s/trace.tsv", folder);
    ns_output output;
    ok = ok && ns_output_open(&output, frontier->trace, error);
    if (ok) {
        ns_trace_write(&s->trace, output.stream);
        ok = ns_output_commit(&output, error);
    }
    return ok;
}

static bool run(sweep *s, const char *folder, ns_frontier *frontier, ns_error *error) {
    if (s->all.count == 0)
        return NS_FAIL(error, "the training traffic has no payload");
    if (!ns_make_folder(folder, error))
        return false;
    for (size_t i = 0; i < s->all.count; i++)
        if (!s->trace.packets.at[i].held_out)
            NS_PUSH(s->shaping, s->all.at[i]);
    ns_parallel_for(2, s->options->threads, derive, s);
    s->nfas.at[EXACT] = s->exact ? s->exact : ns_nfa_copy(s->nfas.at[ANY_MATCH]);
    tell_progress(s, "scanning with candidates:", s->nfas.count);
    if (s->options->method == NS_SWEEP_BEST)
        ns_accepted_by_nested(&s->nfas, &s->all, s->options->threads, s->accepted);
    ns_parallel_for(s->nfas.count, s->options->threads, judge, s);
    if (s->trace.context != NS_CONTEXT_PACKET)
        judge_output(s);
    drop_dominated(s);
    return (!s->options->synthesise || synthesise_all(s, error)) &&
           publish(s, folder, frontier, error);
}

bool ns_sweep(const ns_nfa *exact, const ns_sample *sample, const ns_sweep_options *options,
              const char *folder, ns_frontier *frontier, ns_error *error) {
    *frontier = (ns_frontier){0};
    sweep *s = NS_NEW(sweep, 1);
    s->input = exact;
    s->options = options;
    s->widths = options->method == NS_SWEEP_PAPER ? 1 : WIDTHS;
    double look_back = options->look_back > 0 ? options->look_back : NS_DEFAULT_LOOK_BACK;
    ns_trace_sample(sample, exact, NS_MIN(look_back, NS_MAX_LOOK_BACK), &s->trace, &s->all);
    bool ok = run(s, folder, frontier, error);

    for (size_t i = 0; i < s->nfas.count; i++) {
        ns_nfa_free(s->nfas.at[i]);
        free(s->accepted[i]);
    }
    ns_trace_free(&s->trace);
    free(s->nfas.at);
    free(s->all.at);
    free(s->shaping.at);
    free(s);
    if (!ok)
        ns_frontier_free(frontier);
    return ok;
}
