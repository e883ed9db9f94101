#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "base/escape.h"
#include "nfasieve/plan.h"
#include "plan/candidate.h"

static const char *const required[] = {"nfa", "lane_bits", "lanes", NULL};

bool ns_is_plan(const void *bytes, size_t length) {
    enum { ENOUGH_BYTES = 256 };
    ns_text text = {0};
    ns_error ignored;
    const char *line = NULL;
    if (ns_text_from_bytes(&text, "", bytes, NS_MIN(length, ENOUGH_BYTES), &ignored))
        for (char *next; (!line || !*line) && (next = ns_text_next_line(&text));)
            line = ns_trim(next);
    bool is_plan = line && ns_starts_with(line + (*line == '"'), "# nfasieve plan");
    ns_text_free(&text);
    return is_plan;
}

static bool read_stage(ns_table *table, void *context, ns_error *error) {
    ns_plan *plan = context;
    ns_stage stage = {0};
    uint64_t number = plan->stages.count + 1, engines = 1, lanes;
    if (!ns_require_cells(table, required, error) ||
        !ns_table_count(table, "stage", NS_MAX_STAGES, &number, error) ||
        !ns_table_count(table, "engines", NS_MAX_CHANNELS, &engines, error) ||
        !ns_table_count(table, "lanes", NS_MAX_LANES, &lanes, error) ||
        !ns_table_count(table, "delay_cycles", UINT32_MAX, &stage.delay_cycles, error) ||
        !ns_table_real(table, "input_gbps", &stage.input_gbps, error) ||
        !ns_table_real(table, "output_gbps", &stage.output_gbps, error))
        return false;
    if (plan->stages.count == NS_MAX_STAGES)
        return NS_TEXT_FAIL(&table->text, error, "more than %d stages", NS_MAX_STAGES);
    if (number != plan->stages.count + 1)
        return NS_TEXT_FAIL(&table->text, error, "expected stage %zu", plan->stages.count + 1);
    if (!engines || !lanes)
        return NS_TEXT_FAIL(&table->text, error, "a stage needs an engine and a lane at least");
    if (!ns_candidate_read(table, &stage.candidate, error))
        return false;
    stage.engines = (unsigned)engines;
    stage.lanes = (unsigned)lanes;
    NS_PUSH(plan->stages, stage);
    return true;
}

/* Leaves *value alone when the plan has no such line. */
static bool read_setting(const ns_table *table, const char *key, double *value, ns_error *error) {
    const ns_table_note *note = ns_table_find_note(table, key);
    if (note && !(ns_parse_real(note->value, value) && *value > 0))
        return NS_FAIL_AT(error, table->text.name, note->line, "%s '%s' is not a positive number",
                          key, note->value);
    return true;
}

static bool read_plan(ns_table *table, ns_plan *plan, ns_error *error) {
    double channels = 1;
    *plan = (ns_plan){.rate_gbps = 100, .clock_mhz = 200};
    if (!ns_table_open(table, "plan", required, error))
        return false;
    if (!table->versioned)
        return NS_FAIL_AT(error, table->text.name, 1, "expected '# nfasieve plan 1'");
    if (!ns_table_read_rows(table, read_stage, plan, error) ||
        !read_setting(table, "rate_gbps", &plan->rate_gbps, error) ||
        !read_setting(table, "clock_mhz", &plan->clock_mhz, error) ||
        !read_setting(table, "channels", &channels, error))
        return false;
    if (channels != floor(channels) || channels > NS_MAX_CHANNELS)
        return NS_FAIL_AT(error, table->text.name, ns_table_find_note(table, "channels")->line,
                          "channels must be a whole number up to %d", NS_MAX_CHANNELS);
    plan->channels = (unsigned)channels;
    return plan->stages.count || NS_TEXT_FAIL(&table->text, error, "the plan has no stages");
}

bool ns_plan_parse(const char *name, const void *bytes, size_t length, ns_plan *plan,
                   ns_error *error) {
    *plan = (ns_plan){0};
    ns_table table = {0};
    bool ok = ns_text_from_bytes(&table.text, name, bytes, length, error) &&
              read_plan(&table, plan, error);
    ns_table_close(&table);
    if (!ok)
        ns_plan_free(plan);
    return ok;
}

bool ns_plan_load(const char *path, ns_plan *plan, ns_error *error) {
    *plan = (ns_plan){0};
    size_t length;
    char *bytes = ns_read_file(path, &length, error);
    bool ok = bytes && ns_plan_parse(ns_input_name(path), bytes, length, plan, error);
    free(bytes);
    return ok;
}

static uint64_t stage_luts(const ns_stage *stage) {
    return stage->candidate.cost.luts * stage->engines * stage->lanes;
}

uint64_t ns_plan_matcher_luts(const ns_plan *plan) {
    uint64_t luts = 0;
    for (size_t i = 0; i < plan->stages.count; i++)
        luts += stage_luts(&plan->stages.at[i]);
    return luts;
}

ns_cost_source ns_plan_cost_source(const ns_plan *plan) {
    ns_cost_source source = NS_COST_YOSYS;
    for (size_t i = 0; i < plan->stages.count; i++)
        if (source != NS_COST_ESTIMATE && plan->stages.at[i].candidate.source != NS_COST_YOSYS)
            source = plan->stages.at[i].candidate.source;
    return source;
}

static void write_real(FILE *out, const char *before, double value) {
    fputs(before, out);
    ns_write_decimal(out, value, 6);
}

void ns_plan_write(const ns_plan *plan, FILE *out) {
    write_real(out, "# nfasieve plan 1\n# rate_gbps ", plan->rate_gbps);
    write_real(out, "\n# clock_mhz ", plan->clock_mhz);
    fprintf(out, "\n# channels %u\n# matcher_luts %" PRIu64 "\n", plan->channels,
            ns_plan_matcher_luts(plan));
    fputs("stage\tengines\tlanes\tstage_luts\tinput_gbps\toutput_gbps\t"
          "delay_cycles\t" NS_CANDIDATE_COLUMNS "\n",
          out);
    for (size_t i = 0; i < plan->stages.count; i++) {
        const ns_stage *stage = &plan->stages.at[i];
        fprintf(out, "%zu\t%u\t%u\t%" PRIu64, i + 1, stage->engines, stage->lanes,
                stage_luts(stage));
        write_real(out, "\t", stage->input_gbps);
        write_real(out, "\t", stage->output_gbps);
        fprintf(out, "\t%" PRIu64 "\t", stage->delay_cycles);
        ns_candidate_write(&stage->candidate, out);
        fputc('\n', out);
    }
    fputs("# end\n", out);
}

static void write_json_stage(const ns_stage *stage, FILE *out) {
    const ns_candidate *lane = &stage->candidate;
    fputs("    {\"nfa\": ", out);
    ns_write_json_string(out, lane->nfa);
    fprintf(out,
            ", \"exact\": %s, \"states\": %" PRIu32 ", \"engines\": %u, \"lanes\": %u, "
            "\"lane_bits\": %u, \"lane_luts\": %" PRIu64 ", \"stage_luts\": %" PRIu64
            ", \"levels\": %u, \"lut_source\": \"%s\"",
            lane->exact ? "true" : "false", lane->states, stage->engines, stage->lanes,
            lane->lane_bits, lane->cost.luts, stage_luts(stage), lane->cost.levels,
            ns_cost_source_name(lane->source));
    write_real(out, ", \"input_gbps\": ", stage->input_gbps);
    write_real(out, ", \"output_gbps\": ", stage->output_gbps);
    fprintf(out, ", \"delay_cycles\": %" PRIu64 "}", stage->delay_cycles);
}

void ns_plan_write_json(const ns_plan *plan, FILE *out) {
    uint64_t flip_flops = 0;
    double output_gbps = plan->rate_gbps;
    for (size_t i = 0; i < plan->stages.count; i++) {
        const ns_stage *stage = &plan->stages.at[i];
        flip_flops += stage->candidate.cost.flip_flops * stage->engines * stage->lanes;
        output_gbps = stage->output_gbps;
    }
    write_real(out, "{\n  \"version\": 1,\n  \"rate_gbps\": ", plan->rate_gbps);
    write_real(out, ",\n  \"output_gbps\": ", output_gbps);
    write_real(out, ",\n  \"clock_mhz\": ", plan->clock_mhz);
    fprintf(out,
            ",\n  \"channels\": %u,\n  \"matcher_luts\": %" PRIu64
            ",\n  \"matcher_flip_flops\": %" PRIu64 ",\n  \"lut_source\": \"%s\",\n  \"stages\": [",
            plan->channels, ns_plan_matcher_luts(plan), flip_flops,
            ns_cost_source_name(ns_plan_cost_source(plan)));
    for (size_t i = 0; i < plan->stages.count; i++) {
        fputs(i ? ",\n" : "\n", out);
        write_json_stage(&plan->stages.at[i], out);
    }
    fputs("\n  ]\n}\n", out);
}

void ns_plan_free(ns_plan *plan) {
    for (size_t i = 0; i < plan->stages.count; i++)
        free(plan->stages.at[i].candidate.nfa);
    free(plan->stages.at);
    *plan = (ns_plan){0};
}
