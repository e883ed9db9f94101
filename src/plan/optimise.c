#include <inttypes.h>
#include <math.h>

#include "plan/candidate.h"
#include "plan/chains.h"
#include "plan/sizing.h"

enum { CHANNEL_GBPS = 100, MAX_STREAMS_A_DEPTH = 96 };

typedef struct {
    const ns_frontier *frontier;
    ns_plan_request request; /* with nothing left to default */
    bool has_trace;
    ns_traffic *traffic;
    ns_chains chains;
} planner;

ns_plan_request ns_plan_request_defaults(double rate_gbps) {
    return (ns_plan_request){.rate_gbps = rate_gbps,
                             .clock_mhz = 200,
                             .max_output_gbps = NS_NO_OUTPUT_LIMIT,
                             .max_luts = NS_NO_LUT_LIMIT,
                             .min_stages = 1,
                             .max_stages = 4,
                             .max_levels = 6,
                             .max_delay = 10000,
                             .engine_luts = 1000,
                             .headroom = NS_AUTOMATIC_HEADROOM};
}

static bool check_request(const ns_plan_request *request, ns_error *error) {
    if (!(request->rate_gbps >= 0.001 && request->rate_gbps <= 1e6))
        return NS_FAIL(error, "the rate must be from 0.001 to 1000000 Gbps");
    if (!(request->clock_mhz >= 1 && request->clock_mhz <= 1e4))
        return NS_FAIL(error, "the clock must be from 1 to 10000 MHz");
    if (!request->min_stages || request->min_stages > request->max_stages ||
        request->max_stages > NS_MAX_STAGES)
        return NS_FAIL(error, "a plan has from 1 to %d stages", NS_MAX_STAGES);
    if (request->lane_bits && !ns_is_lane_width(request->lane_bits))
        return NS_FAIL(error, "lanes are 8, 16, 32 or 64 bits wide");
    if (!(request->headroom >= 1 || request->headroom == NS_AUTOMATIC_HEADROOM) ||
        !(request->lane_gbps >= 0))
        return NS_FAIL(error, "the headroom must be 1 or more, and a lane's rate 0 or more");
    if (request->engine_luts > NS_MAX_LANE_LUTS)
        return NS_FAIL(error, "an engine costs at most %u LUTs", NS_MAX_LANE_LUTS);
    if (request->channels > NS_MAX_CHANNELS)
        return NS_FAIL(error, "a design has at most %d channels", NS_MAX_CHANNELS);
    return true;
}

static ns_plan_request settle(ns_plan_request request, bool has_trace) {
    if (request.any_lanes)
        request.channels = 1;
    if (!request.channels)
        request.channels =
            (unsigned)NS_MIN(ceil(request.rate_gbps / CHANNEL_GBPS), NS_MAX_CHANNELS);
    if (request.any_lanes || !has_trace)
        request.max_delay = 0;
    if (request.any_lanes || !has_trace || request.max_luts != NS_NO_LUT_LIMIT)
        request.engine_luts = 0;
    request.max_delay = NS_MIN(request.max_delay, UINT32_MAX);
    if (request.max_output_gbps < 0 && request.max_luts == NS_NO_LUT_LIMIT)
        request.exact = true;
    return request;
}

static double output_share(const planner *p, const ns_chain *chain) {
    return ns_stream_share(p->traffic, chain->stages[chain->count - 1].stream);
}

static uint64_t matcher_luts(const planner *p, const ns_chain *chain) {
    uint64_t luts = chain->luts;
    for (unsigned i = 0; i < chain->count; i++)
        luts -= p->request.engine_luts * chain->stages[i].engines;
    return luts;
}

static bool cheapest(const planner *p, double share, uint64_t luts, ns_chain *chain,
                     ns_error *error) {
    ns_chain_limits limits = {share, luts, p->request.max_delay};
    return ns_cheapest_chain(&p->chains, p->traffic, limits, chain, error);
}

static int compare_doubles(const void *left, const void *right) {
    return NS_COMPARE(*(const double *)left, *(const double *)right);
}

/* Bisects over the outputs that occur, which keeps tiny shares clear of the solver's tolerances. */
static bool least_output(const planner *p, uint64_t luts, ns_chain *chain, ns_error *error) {
    NS_VECTOR(double) shares = {0};
    NS_RESERVE(shares, 1);
    for (size_t i = 0; i < p->chains.arcs.count; i++) {
        const ns_arc *arc = &p->chains.arcs.at[i];
        double share = ns_stream_share(p->traffic, arc->stream);
        if (arc->to == NS_CHAIN_END && (!shares.count || shares.at[shares.count - 1] != share))
            NS_PUSH(shares, share);
    }
    size_t low = 0, high = ns_sort_unique(shares.at, shares.count, sizeof(double), compare_doubles);
    bool ok = true;
    for (chain->count = 0; ok && low < high;) {
        size_t middle = (low + high) / 2;
        ns_chain tried;
        ok = cheapest(p, shares.at[middle], luts, &tried, error);
        if (tried.count) {
            *chain = tried;
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    free(shares.at);
    return ok;
}

/* No chain can be built, whatever its LUTs and output. */
static void explain_no_chain(const planner *p, ns_error *error) {
    const ns_plan_request *request = &p->request;
    const char *kind = request->exact ? "exact candidate" : "candidate";
    unsigned fewest_levels = UINT32_MAX;
    for (size_t i = 0; i < p->frontier->rows.count; i++) {
        ns_candidate row = p->frontier->rows.at[i];
        unsigned levels = row.cost.levels;
        row.cost.levels = 0;
        if ((row.exact || !request->exact) && ns_row_is_allowed(request, &row))
            fewest_levels = NS_MIN(fewest_levels, levels);
    }
    if (fewest_levels == UINT32_MAX)
        ns_error_set(error, NULL, 0, "the frontier has no %s%s", kind,
                     request->lane_bits || request->lane_gbps > 0 ? " at that lane width" : "");
    else if (fewest_levels > request->max_levels)
        ns_error_set(error, NULL, 0, "no %s has at most %u LUT levels; the fewest is %u", kind,
                     request->max_levels, fewest_levels);
    else if (request->any_lanes)
        ns_error_set(error, NULL, 0, "a stage would need over %d lanes", NS_MAX_LANES);
    else
        ns_error_set(error, NULL, 0,
                     "no chain carries %g Gbps on %u channel%s with buses of at most %d bits, "
                     "which take %g Gbps each; allow more channels or a faster clock",
                     request->rate_gbps, request->channels, request->channels == 1 ? "" : "s",
                     NS_MAX_BUS_BITS, NS_MAX_BUS_BITS * request->clock_mhz / 1000);
}

static size_t max_streams(const planner *p) {
    return p->has_trace ? MAX_STREAMS_A_DEPTH : SIZE_MAX;
}

/* The least delay of any chain, or 0 when delay is not what stands in the way. */
static uint64_t least_delay(const planner *p) {
    ns_plan_request relaxed = p->request;
    relaxed.max_delay = UINT32_MAX;
    ns_chains chains = ns_chains_build(p->frontier, p->traffic, &relaxed, max_streams(p));
    uint64_t *least = NS_NEW(uint64_t, chains.node_count);
    for (size_t i = 0; i < chains.arcs.count; i++) {
        const ns_arc *arc = &chains.arcs.at[i];
        uint64_t delay = least[arc->from] + arc->delay;
        if ((least[arc->from] || arc->from == NS_CHAIN_START) &&
            (!least[arc->to] || delay < least[arc->to]))
            least[arc->to] = delay;
    }
    uint64_t delay = least[NS_CHAIN_END];
    free(least);
    free(chains.arcs.at);
    return delay;
}

static bool explain(const planner *p, double share, ns_error *error) {
    const ns_plan_request *request = &p->request;
    ns_chain chain;
    if (!cheapest(p, share, NS_NO_LUT_LIMIT, &chain, error))
        return false;
    if (chain.count) {
        ns_error_set(error, NULL, 0,
                     "no plan fits in %" PRIu64 " LUTs; the smallest takes %" PRIu64
                     " and puts out %g Gbps",
                     request->max_luts, chain.luts, request->rate_gbps * output_share(p, &chain));
        return true;
    }
    if (!least_output(p, NS_NO_LUT_LIMIT, &chain, error))
        return false;
    uint64_t delay = !chain.count && request->max_delay ? least_delay(p) : 0;
    if (chain.count)
        ns_error_set(error, NULL, 0,
                     "no plan puts out only %g Gbps; the least is %g Gbps, with %" PRIu64 " LUTs",
                     request->max_output_gbps, request->rate_gbps * output_share(p, &chain),
                     matcher_luts(p, &chain));
    else if (delay)
        ns_error_set(error, NULL, 0,
                     "no plan has a delay of at most %" PRIu64 " cycles; the least is %" PRIu64,
                     request->max_delay, delay);
    else
        explain_no_chain(p, error);
    return true;
}

static void fill_plan(const planner *p, const ns_chain *chain, ns_plan *plan) {
    const ns_plan_request *request = &p->request;
    *plan = (ns_plan){.rate_gbps = request->rate_gbps,
                      .clock_mhz = request->clock_mhz,
                      .channels = request->channels};
    double gbps = request->rate_gbps;
    for (unsigned i = 0; i < chain->count; i++) {
        const ns_arc *arc = &chain->stages[i];
        ns_stage stage = {.candidate = p->frontier->rows.at[arc->row],
                          .engines = arc->engines,
                          .lanes = arc->lanes,
                          .input_gbps = gbps,
                          .delay_cycles = arc->delay};
        double share = i + 1 < chain->count ? ns_stream_payload_share(p->traffic, arc->stream)
                                            : ns_stream_share(p->traffic, arc->stream);
        stage.output_gbps = gbps = request->rate_gbps * share;
        stage.candidate.lane_bits = ns_planned_lane_bits(request, &stage.candidate);
        stage.candidate.nfa = ns_copy_string(stage.candidate.nfa);
        NS_PUSH(plan->stages, stage);
    }
}

static ns_plan_outcome choose(const planner *p, ns_plan *plan, ns_error *error) {
    const ns_plan_request *request = &p->request;
    bool limits_output = request->max_output_gbps >= 0;
    double share = limits_output ? request->max_output_gbps / request->rate_gbps : 1;
    ns_chain chain;
    if (!(limits_output || request->exact ? cheapest(p, share, request->max_luts, &chain, error)
                                          : least_output(p, request->max_luts, &chain, error)))
        return NS_PLAN_FAILED;
    if (!chain.count)
        return explain(p, share, error) ? NS_PLAN_INFEASIBLE : NS_PLAN_FAILED;
    fill_plan(p, &chain, plan);
    return NS_PLAN_FOUND;
}

ns_plan_outcome ns_plan_optimise(const ns_frontier *frontier, const ns_trace *trace,
                                 const ns_plan_request *request, ns_plan *plan, ns_error *error) {
    *plan = (ns_plan){0};
    if (!check_request(request, error))
        return NS_PLAN_FAILED;
    planner p = {.frontier = frontier, .request = settle(*request, trace), .has_trace = trace};
    p.traffic = ns_traffic_new(frontier, trace, &p.request, error);
    if (!p.traffic)
        return NS_PLAN_FAILED;
    p.chains = ns_chains_build(frontier, p.traffic, &p.request, max_streams(&p));
    ns_plan_outcome outcome = choose(&p, plan, error);
    free(p.chains.arcs.at);
    ns_traffic_free(p.traffic);
    return outcome;
}
