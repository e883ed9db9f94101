#include "report/report.h"

#include <math.h>
#include <string.h>

const char *const ns_report_fates[] = {"exact",    "widened", "decoded",
                                       "software", "invalid", "disabled"};

static bool load_files(ns_report *report, const char *folder, ns_error *error) {
    char *plan = ns_format("%s/plan.tsv", folder), *frontier = ns_format("%s/frontier.tsv", folder);
    bool ok = ns_plan_load(plan, &report->plan, error) &&
              ns_frontier_load(frontier, &report->frontier, error) &&
              ns_sheet_load(&report->rules, folder, "rules.tsv", error) &&
              ns_sheet_load(&report->noisy_rules, folder, "noisy-rules.tsv", error) &&
              ns_sheet_load(&report->proof, folder, "proof.tsv", error) &&
              ns_sheet_load(&report->design, folder, "design/design.tsv", error) &&
              ns_sheet_load(&report->traffic, folder, "traffic.tsv", error) &&
              ns_sheet_load(&report->load, folder, "load.tsv", error);
    free(plan);
    free(frontier);
    return ok;
}

bool ns_report_stage_is_proved(const ns_report *report, size_t stage) {
    return strcmp(ns_sheet_value(&report->proof, report->plan.stages.at[stage].candidate.nfa),
                  "yes") == 0;
}

bool ns_report_is_guard(const ns_report *report, size_t row) {
    return report->context == NS_CONTEXT_FLOW &&
           ns_starts_with(ns_sheet_cell(&report->noisy_rules, row, "rule"), NS_GUARD_PREFIX);
}

static bool load_output(ns_report *report, ns_error *error) {
    const ns_sheet *traffic = &report->traffic;
    const char *context = ns_sheet_value(traffic, "context");
    double ids_rules;
    report->counts_frames = *context;
    if (!report->counts_frames)
        return true;
    if (!ns_context_named(context, &report->context))
        return NS_FAIL_AT(error, traffic->path, 0, "'%.40s' is not a context", context);
    if (!ns_sheet_number(traffic, "ids_rules", &ids_rules, error))
        return false;
    report->caution = ids_rules > 0 ? ns_context_caution(report->context) : NULL;
    return ns_sheet_number(traffic, "frames", &report->frames, error) &&
           ns_sheet_number(traffic, "unchecked_frames", &report->unchecked_frames, error) &&
           ns_sheet_number(traffic, "out_frame_share", &report->frame_share, error) &&
           ns_sheet_number(traffic, "out_frame_byte_share", &report->frame_byte_share, error);
}

bool ns_report_load(ns_report *report, const char *folder, ns_error *error) {
    *report = (ns_report){.proved = true};
    if (!load_files(report, folder, error) || !load_output(report, error) ||
        !ns_sheet_number(&report->design, "other_luts", &report->other_luts, error) ||
        !ns_sheet_number(&report->design, "bram36", &report->block_rams, error) ||
        !ns_sheet_number(&report->traffic, "packets", &report->packets, error) ||
        !ns_sheet_number(&report->traffic, "prob", &report->packet_share, error) ||
        !ns_sheet_number(&report->traffic, "byte_share", &report->byte_share, error) ||
        !ns_sheet_number(&report->traffic, "ap", &report->precision, error) ||
        !ns_sheet_number(&report->traffic, "false_negatives", &report->false_negatives, error))
        return false;
    report->matcher_luts = (double)ns_plan_matcher_luts(&report->plan);
    report->total_luts = report->matcher_luts + report->other_luts;
    report->output_gbps = report->byte_share * report->plan.rate_gbps;
    report->synthesised = ns_plan_cost_source(&report->plan) == NS_COST_YOSYS;
    report->keeps_up = strcmp(ns_sheet_value(&report->load, "keeps_up"), "yes") == 0;
    report->tested_on_other_traffic =
        strcmp(ns_sheet_value(&report->traffic, "traffic"), "test") == 0;
    for (size_t stage = 0; stage < report->plan.stages.count; stage++)
        report->proved &= ns_report_stage_is_proved(report, stage);
    for (size_t row = 1; row < report->rules.rows.count; row++)
        for (size_t fate = 0; fate < NS_REPORT_FATES; fate++)
            report->fates[fate] +=
                strcmp(ns_sheet_cell(&report->rules, row, "fate"), ns_report_fates[fate]) == 0;
    return true;
}

void ns_report_free(ns_report *report) {
    ns_sheet *sheets[] = {&report->rules,  &report->noisy_rules, &report->proof,
                          &report->design, &report->traffic,     &report->load};
    for (size_t i = 0; i < NS_LENGTH(sheets); i++)
        ns_sheet_free(sheets[i]);
    ns_frontier_free(&report->frontier);
    ns_plan_free(&report->plan);
}

const char *ns_group_digits(double value, char text[32]) {
    char digits[24], *out = text;
    int count = snprintf(digits, sizeof digits, "%.0f", fmin(fabs(value), 1e18));
    for (int i = 0; i < count; i++) {
        if (i > 0 && (count - i) % 3 == 0)
            *out++ = ',';
        *out++ = digits[i];
    }
    *out = '\0';
    return text;
}
