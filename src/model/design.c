#include "model/design.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "nfasieve/gate.h"
#include "nfasieve/nfa_file.h"
#include "nfasieve/reduce.h"

bool ns_is_prefix(const char *text) {
    static const char allowed[] = "abcdefghijklmnopqrstuvwxyz0123456789_";
    size_t length = strlen(text);
    return length > 0 && length <= NS_MAX_PREFIX && strspn(text, allowed) == length &&
           !isdigit((unsigned char)text[0]) && text[0] != '_' && text[length - 1] != '_' &&
           !strstr(text, "__");
}

static bool check_stage(const ns_design *design, size_t index, ns_error *error) {
    const ns_design_stage *stage = &design->stages[index];
    size_t number = index + 1;
    if (!ns_is_lane_width(stage->lane_bits))
        return NS_FAIL(error, "stage %zu: lanes have 8, 16, 32 or 64 bits, not %" PRIu32, number,
                       stage->lane_bits);
    if (!ns_is_power_of_two(stage->lanes))
        return NS_FAIL(error, "stage %zu: the lane count must be a power of two, not %" PRIu32,
                       number, stage->lanes);
    if ((uint64_t)stage->lanes * stage->lane_bits > NS_MAX_BUS_BITS)
        return NS_FAIL(error, "stage %zu: %" PRIu32 " lanes of %" PRIu32 " bits exceed %d bits",
                       number, stage->lanes, stage->lane_bits, NS_MAX_BUS_BITS);
    if (index == 0 && stage->engines != design->channels)
        return NS_FAIL(error, "stage 1 needs one engine for each of the %" PRIu32 " channels",
                       design->channels);
    if (stage->engines == 0 || ns_source_count(design, index) % stage->engines != 0)
        return NS_FAIL(error, "stage %zu: its engine count must divide that of the stage before",
                       number);
    if (stage->nfa->header != design->stages[0].nfa->header)
        return NS_FAIL(error, "of stages 1 and %zu, only one was made with --ports", number);
    if (stage->nfa->context != design->stages[0].nfa->context)
        return NS_FAIL(error, "stages 1 and %zu were made for different contexts", number);
    return true;
}

bool ns_design_check_shape(const ns_design *design, ns_error *error) {
    if (design->channels == 0 || design->channels > NS_DESIGN_MAX_CHANNELS)
        return NS_FAIL(error, "a design has 1 to %d channels", NS_DESIGN_MAX_CHANNELS);
    if (design->stage_count == 0)
        return NS_FAIL(error, "a design needs a stage");
    if (!(design->clock_mhz >= 1 && design->clock_mhz <= 10000))
        return NS_FAIL(error, "the clock must lie between 1 and 10000 MHz");
    for (size_t i = 0; i < design->stage_count; i++)
        if (!check_stage(design, i, error))
            return false;
    return true;
}

bool ns_design_add_tunnel_port(ns_design *design, uint64_t port, ns_error *error) {
    if (port == 0 || port > UINT16_MAX)
        return NS_FAIL(error, "a tunnel's port lies between 1 and 65535");
    for (size_t i = 0; i < design->tunnel_port_count; i++)
        if (design->tunnel_ports[i] == port)
            return true;
    if (design->tunnel_port_count == NS_MAX_TUNNEL_PORTS)
        return NS_FAIL(error, "a design has at most %d tunnel ports", NS_MAX_TUNNEL_PORTS);
    design->tunnel_ports[design->tunnel_port_count++] = (uint16_t)port;
    return true;
}

bool ns_design_set_look_back(ns_design *design, double seconds, ns_error *error) {
    if (!(seconds >= 0 && seconds * 1e6 <= NS_MAX_LOOK_BACK_US))
        return NS_FAIL(error, "the hardware looks back at most %g seconds",
                       NS_MAX_LOOK_BACK_US / 1e6);
    design->look_back_us = (uint32_t)((llround(seconds * 1e9) + 999) / 1000);
    return true;
}

static bool take_tunnel_ports(ns_design *design, const ns_design_options *options,
                              ns_error *error) {
    bool ok = true;
    for (size_t i = 0; ok && i < NS_LENGTH(ns_stock_tunnel_ports); i++)
        ok = ns_design_add_tunnel_port(design, ns_stock_tunnel_ports[i], error);
    for (size_t i = 0; ok && i < options->tunnel_port_count; i++)
        ok = ns_design_add_tunnel_port(design, options->tunnel_ports[i], error);
    return ok;
}

static bool take_options(ns_design *design, const ns_design_options *options, ns_error *error) {
    enum { MAX_TAG_BITS = 1024 };
    const char *prefix = options->prefix ? options->prefix : "nfasieve";
    if (!ns_is_prefix(prefix))
        return NS_FAIL(error,
                       "a prefix is a lower-case letter, then letters, digits and single inner "
                       "underscores, up to %d in all",
                       NS_MAX_PREFIX);
    if (options->tag_bits > MAX_TAG_BITS)
        return NS_FAIL(error, "a tag has at most %d bits", MAX_TAG_BITS);
    snprintf(design->prefix, sizeof design->prefix, "%s", prefix);
    design->tag_bits = options->tag_bits ? (uint32_t)options->tag_bits : 1;
    design->mark_only = options->mark_only;
    design->bypass = options->bypass;
    design->pass_udp_tunnels = true;
    design->pass_empty_tcp = ns_design_context(design) != NS_CONTEXT_PACKET;
    design->version = NS_DESIGN_VERSION;
    return take_tunnel_ports(design, options, error) &&
           ns_design_set_look_back(
               design, options->has_look_back ? options->look_back : NS_DEFAULT_LOOK_BACK, error);
}

static void generate_lane(ns_design *design, size_t index) {
    ns_design_stage *stage = &design->stages[index];
    if (ns_has_flow_filter(design)) { /* a mark does not say which rule set it */
        ns_nfa *any = ns_forget_rules(stage->nfa);
        ns_nfa_free(stage->nfa);
        stage->nfa = any;
    }
    char *entity = ns_format("%s_matcher%zu", design->prefix, index + 1);
    stage->vhdl = ns_lane_text(stage->nfa, stage->lane_bits, entity, &stage->shape);
    free(entity);
    if (stage->lane_luts == 0) {
        stage->lane_luts = ns_estimate_lane(stage->nfa, stage->lane_bits).luts;
        design->lut_source = NS_COST_ESTIMATE;
    }
}

/* Frees the design when it fails. */
static ns_design *complete(ns_design *design, const ns_design_options *options, ns_error *error) {
    if (ns_design_check_shape(design, error) && take_options(design, options, error)) {
        for (size_t i = 0; i < design->stage_count; i++)
            generate_lane(design, i);
        if (ns_design_size(design, options, error))
            return design;
    }
    ns_design_free(design);
    return NULL;
}

ns_design *ns_design_from_plan(const ns_plan *plan, const ns_design_options *options,
                               ns_error *error) {
    ns_design *design = NS_NEW(ns_design, 1);
    design->rate_gbps = plan->rate_gbps;
    design->clock_mhz = plan->clock_mhz;
    design->channels = plan->channels;
    design->lut_source = ns_plan_cost_source(plan);
    for (size_t i = 0; i < NS_MIN(plan->stages.count, NS_MAX_STAGES); i++) {
        const ns_stage *planned = &plan->stages.at[i];
        const ns_candidate *candidate = &planned->candidate;
        ns_nfa *nfa = ns_nfa_load(candidate->nfa, error);
        design->stages[design->stage_count++] = (ns_design_stage){
            .nfa = nfa,
            .exact = candidate->exact,
            .engines = planned->engines,
            .lanes = planned->lanes,
            .lane_bits = candidate->lane_bits,
            .lane_luts = candidate->cost.luts,
        };
        if (!nfa || !ns_nfa_require_bytes(nfa, candidate->nfa, error)) {
            ns_design_free(design);
            return NULL;
        }
    }
    return complete(design, options, error);
}

ns_design *ns_design_from_nfa(const ns_nfa *nfa, uint64_t lanes, uint64_t lane_bits,
                              const ns_design_options *options, ns_error *error) {
    if (!ns_nfa_require_bytes(nfa, NULL, error))
        return NULL;
    ns_design *design = NS_NEW(ns_design, 1);
    design->rate_gbps = 100.0 * (double)lanes * (double)lane_bits / 512;
    design->clock_mhz = 200;
    design->channels = 1;
    design->stages[design->stage_count++] = (ns_design_stage){
        .nfa = ns_nfa_copy(nfa),
        .engines = 1,
        .lanes = (uint32_t)NS_MIN(lanes, UINT32_MAX),
        .lane_bits = (uint32_t)NS_MIN(lane_bits, UINT32_MAX),
    };
    return complete(design, options, error);
}

double ns_design_rate_gbps(const ns_design *design) {
    return design->rate_gbps;
}

ns_context ns_design_context(const ns_design *design) {
    return design->stages[0].nfa->context;
}

double ns_design_look_back(const ns_design *design) {
    return design->look_back_us / 1e6;
}

void ns_design_free(ns_design *design) {
    if (!design)
        return;
    for (size_t i = 0; i < design->stage_count; i++) {
        ns_nfa_free(design->stages[i].nfa);
        free(design->stages[i].vhdl);
    }
    free(design->folder);
    free(design);
}
