/* Synthesis takes minutes a lane and a frontier has hundreds, so only chosen lanes are measured. */
#include <string.h>

#include "base/parallel.h"
#include "nfasieve/nfa_file.h"
#include "plan/sizing.h"

typedef struct {
    ns_candidate *row;
    unsigned lane_bits;
    bool ok;
    ns_error error;
} job;

typedef struct {
    job at[NS_MAX_STAGES];
    size_t count;
    const char *cache;
} jobs;

static void measure(void *context, size_t index) {
    jobs *all = context;
    job *own = &all->at[index];
    ns_candidate *row = own->row;
    ns_nfa *nfa = ns_nfa_load(row->nfa, &own->error);
    own->ok = nfa && ns_nfa_require_bytes(nfa, row->nfa, &own->error) &&
              ns_synthesise_lane(nfa, own->lane_bits, all->cache, &row->cost, &own->error);
    if (own->ok)
        row->source = NS_COST_YOSYS;
    ns_nfa_free(nfa);
}

static bool is_in_plan(const ns_plan *plan, const char *nfa, unsigned lane_bits) {
    for (size_t i = 0; i < plan->stages.count; i++)
        if (plan->stages.at[i].candidate.lane_bits == lane_bits &&
            strcmp(plan->stages.at[i].candidate.nfa, nfa) == 0)
            return true;
    return false;
}

static bool list_jobs(ns_frontier *frontier, const ns_plan_request *request, const ns_plan *plan,
                      jobs *all, ns_error *error) {
    for (size_t i = 0; i < frontier->rows.count && all->count < NS_MAX_STAGES; i++) {
        ns_candidate *row = &frontier->rows.at[i];
        unsigned bits = ns_planned_lane_bits(request, row);
        if (row->source == NS_COST_YOSYS || !is_in_plan(plan, row->nfa, bits))
            continue;
        if (!bits)
            return NS_FAIL(error, "cannot synthesise '%s' without its lane width", row->nfa);
        all->at[all->count++] = (job){.row = row, .lane_bits = bits};
    }
    return true;
}

static bool run_jobs(jobs *all, const ns_synthesis_options *options, ns_error *error) {
    for (size_t i = 0; options->announce && i < all->count; i++)
        options->announce(all->at[i].row);
    ns_parallel_for(all->count, options->threads, measure, all);
    for (size_t i = 0; i < all->count; i++)
        if (!all->at[i].ok) {
            *error = all->at[i].error;
            return false;
        }
    return true;
}

ns_plan_outcome ns_plan_optimise_measured(ns_frontier *frontier, const ns_trace *trace,
                                          const ns_plan_request *request,
                                          const ns_synthesis_options *options, ns_plan *plan,
                                          ns_error *error) {
    for (;;) {
        ns_plan_outcome outcome = ns_plan_optimise(frontier, trace, request, plan, error);
        if (outcome != NS_PLAN_FOUND || ns_plan_cost_source(plan) == NS_COST_YOSYS)
            return outcome;
        jobs all = {.cache = options->cache};
        bool ok = list_jobs(frontier, request, plan, &all, error) && run_jobs(&all, options, error);
        ns_plan_free(plan);
        if (!ok)
            return NS_PLAN_FAILED;
    }
}
