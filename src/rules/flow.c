#include "rules/flow_case.h"

#include "rules/words.h"

void ns_flow_offer(ns_flow_case *job, ns_evidence evidence) {
    if (job->has_best && job->best.odds <= evidence.odds) {
        ns_evidence_free(&evidence);
        return;
    }
    ns_evidence_free(&job->best);
    job->best = evidence;
    job->has_best = true;
}

static bool raises_alerts(const ns_translation *rule, const ns_snort_rule *fields) {
    for (size_t i = 0; i < fields->options.count; i++) {
        const ns_snort_option *option = &fields->options.at[i];
        if (ns_is_listed("noalert", option->keyword) ||
            (ns_is_listed("flowbits", option->keyword) && ns_is_listed("noalert", option->value)))
            return false;
    }
    return !rule->revived;
}

static bool sets_bits(const ns_snort_rule *fields) {
    for (size_t i = 0; i < fields->options.count; i++) {
        const ns_snort_option *option = &fields->options.at[i];
        if (ns_is_listed("flowbits xbits hostbits flowint", option->keyword) &&
            !ns_is_listed("noalert", option->value))
            return true;
    }
    return false;
}

/* A silent rule of another kind may be there to store files, or to let a flow pass. */
static bool is_idle(const ns_translation *rule, const ns_snort_rule *fields) {
    return !raises_alerts(rule, fields) && sets_bits(fields) && !rule->sets_read_bit &&
           !ns_snort_find(fields, "filestore") && !ns_snort_find(fields, "flowvar");
}

static void note_buffers(ns_translation *rule, const ns_reading *reading) {
    for (size_t i = 0; i < reading->buffers.count && rule->options->decoded_to_software; i++) {
        const ns_buffer *buffer = reading->buffers.at[i];
        if (buffer->name && buffer->tested && !buffer->unknown)
            ns_reasons_add(&rule->decoded, "%.40s", buffer->name);
    }
}

static bool add_case(ns_flow_case job, ns_error *error) {
    if (!ns_flow_find_scope(&job, error))
        return false;
    if (is_idle(job.rule, job.fields)) {
        ns_reasons_add(&job.rule->widened, "raises no alert, and no rule reads its bits");
        return true;
    }
    ns_flow_offer_fields(&job);
    ns_flow_offer_streams(&job);
    if (job.best.about)
        ns_reasons_add(&job.rule->widened, "%s", job.best.about);
    else
        ns_reasons_add_all(&job.rule->widened, &job.reading->widened);
    ns_evidence_join(&job.rule->evidence, job.best);
    return true;
}

bool ns_snort_flow(ns_translation *rule, const ns_snort_rule *fields, const ns_readings *readings,
                   ns_error *error) {
    for (const ns_reading *reading = readings->at; reading < readings->at + readings->count;
         reading++) {
        note_buffers(rule, reading);
        for (unsigned engine = NS_SNORT2; engine <= NS_SURICATA; engine *= 2)
            if (reading->engines & engine &&
                !add_case((ns_flow_case){rule, &rule->pool, &rule->flow->patterns, fields, reading,
                                         .engine = (ns_engine)engine},
                          error))
                return false;
    }
    return true;
}
