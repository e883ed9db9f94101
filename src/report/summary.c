#include "report/report.h"

void ns_report_write_summary(const ns_report *report, FILE *out) {
    const size_t *fates = report->fates;
    fprintf(out,
            "rules    %zu exact, %zu widened, %zu on raw in place of decoded bytes, %zu left to "
            "software",
            fates[NS_FATE_EXACT], fates[NS_FATE_WIDENED], fates[NS_FATE_DECODED],
            fates[NS_FATE_SOFTWARE] + fates[NS_FATE_INVALID]);
    if (fates[NS_FATE_INVALID])
        fprintf(out, " (%zu of them invalid)", fates[NS_FATE_INVALID]);
    if (fates[NS_FATE_DISABLED])
        fprintf(out, ", %zu disabled", fates[NS_FATE_DISABLED]);
    for (size_t i = 0; i < report->plan.stages.count; i++) {
        const ns_stage *stage = &report->plan.stages.at[i];
        fprintf(out, "\nstage %zu  %u x %u bits, %s states%s, %s LUTs a lane, %s", i + 1,
                stage->engines * stage->lanes, stage->candidate.lane_bits,
                NS_GROUPED(stage->candidate.states), stage->candidate.exact ? " (exact)" : "",
                NS_GROUPED(stage->candidate.cost.luts),
                ns_report_stage_is_proved(report, i) ? "proved" : "NOT PROVED");
    }
    fprintf(
        out,
        "\nLUTs     %s in matchers (%s), %s with parser and buffers (estimated); %s block RAMs\n",
        NS_GROUPED(report->matcher_luts), report->synthesised ? "synthesised" : "estimated",
        NS_GROUPED(report->total_luts), NS_GROUPED(report->block_rams));
    fprintf(out, "traffic  %.2f%% of the %s bytes pass, %.0f matches lost; %s %g Gbps\n",
            100 * report->byte_share, report->tested_on_other_traffic ? "test" : "training",
            report->false_negatives, report->keeps_up ? "keeps up at" : "A STAGE OVERFLOWS at",
            report->plan.rate_gbps);
    if (report->counts_frames)
        fprintf(out,
                "output   in %s context, %.2f%% of the frames and %.2f%% of their bytes; %s of %s "
                "frames unchecked\n",
                ns_context_name(report->context), 100 * report->frame_share,
                100 * report->frame_byte_share, NS_GROUPED(report->unchecked_frames),
                NS_GROUPED(report->frames));
    if (report->caution)
        fprintf(out, "warning  %s\n", report->caution);
}
