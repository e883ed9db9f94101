#include "sim/compare.h"

#include <inttypes.h>
#include <string.h>

#include "base/escape.h"
#include "base/text.h"

/* One line of a channel's log. */
typedef struct {
    bool present;
    uint64_t tag, cycle;
    const char *flags, *bitmap, *digits;
} output_frame;

typedef struct {
    uint64_t frames, bytes;
} counter_pair;

typedef struct {
    const ns_stimulus *stimulus;
    const ns_simulation *simulation;
    ns_simulation_result *result;
    ns_text logs[NS_DESIGN_MAX_CHANNELS];
    output_frame heads[NS_DESIGN_MAX_CHANNELS];
    counter_pair expected[NS_MAX_PAIRS];
    uint64_t payload_bytes;
} comparison;

static void mismatch(comparison *run, const ns_vector *vector, const char *what) {
    if (run->result->mismatches++ == 0)
        ns_error_set(&run->result->first_mismatch, NULL, 0, "frame %" PRIu64 " %s",
                     vector->frame.number, what);
}

static const char *next_field(char **line) {
    const char *word = ns_next_word(line);
    return word ? word : "";
}

static void advance(comparison *run, uint32_t channel) {
    output_frame *head = &run->heads[channel];
    char *line = ns_text_next_line(&run->logs[channel]);
    *head = (output_frame){.present = line != NULL};
    if (!line)
        return;
    if (!ns_parse_unsigned(next_field(&line), &head->tag) ||
        !ns_parse_unsigned(next_field(&line), &head->cycle))
        head->tag = UINT64_MAX;
    head->flags = next_field(&line);
    head->bitmap = next_field(&line);
    head->digits = next_field(&line);
}

static void count(comparison *run, size_t pair, size_t bytes) {
    run->expected[pair].frames++;
    run->expected[pair].bytes += bytes;
}

static void count_stages(comparison *run, const ns_vector *vector) {
    const ns_design *design = run->stimulus->design;
    uint32_t length = vector->frame.payload.length;
    if (vector->expected == NS_EXPECT_UNCHECKED || length == 0)
        return;
    run->payload_bytes += length;
    length += ns_header_bytes(design->stages[0].nfa->header);
    for (size_t stage = 0; stage <= vector->passes && stage < design->stage_count; stage++) {
        count(run, NS_PAIR_STAGES + 3 * stage, length);
        if (stage < vector->passes)
            count(run, NS_PAIR_STAGES + 3 * stage + 1, length);
    }
}

static void print_rules(const comparison *run, const ns_vector *vector, const char *bitmap) {
    const ns_nfa *nfa = ns_last_stage(run->stimulus->design)->nfa;
    FILE *out = run->simulation->verdicts;
    size_t length = strlen(bitmap);
    for (size_t rule = 0; out && rule < nfa->rules.count && rule / 4 < length; rule++) {
        char digit = bitmap[length - 1 - rule / 4];
        if ((digit <= '9' ? digit - '0' : digit - 'A' + 10) >> rule % 4 & 1) {
            fprintf(out, "%" PRIu64 "\t", vector->frame.number);
            ns_write_printable(out, nfa->rules.at[rule].id);
            fputc('\n', out);
        }
    }
}

static bool equals_and_free(const char *got, char *wanted) {
    bool equal = strcmp(got, wanted) == 0;
    free(wanted);
    return equal;
}

/* Returns the counter pair that the frame belongs to. */
static size_t judge_output(comparison *run, const ns_vector *vector, const output_frame *output) {
    const ns_stimulus *stimulus = run->stimulus;
    bool unchecked = strcmp(output->flags, "10") == 0, matched = strcmp(output->flags, "01") == 0;
    bool should_check = vector->expected != NS_EXPECT_UNCHECKED;
    if (!equals_and_free(output->digits, ns_vector_digits(stimulus, vector)))
        mismatch(run, vector, "was changed");
    else if (unchecked && should_check && !stimulus->design->bypass)
        mismatch(run, vector, "was not checked");
    else if (!unchecked && !should_check)
        mismatch(run, vector, "is not marked unchecked");
    else if (!unchecked && (matched != (vector->expected == NS_EXPECT_MATCH) ||
                            !equals_and_free(output->bitmap, ns_vector_bitmap(stimulus, vector))))
        mismatch(run, vector, "has other rules than in software");
    else if (!unchecked && !matched && !stimulus->design->mark_only)
        mismatch(run, vector, "was not dropped");
    print_rules(run, vector, output->bitmap);

    /* A word that is due in one cycle is taken at the end of the next. */
    ns_simulation_result *result = run->result;
    uint64_t latency = output->cycle - vector->arrival.cycle - 1;
    if (!result->max_latency_cycles || latency < result->min_latency_cycles)
        result->min_latency_cycles = latency;
    result->max_latency_cycles = NS_MAX(result->max_latency_cycles, latency);
    if (unchecked)
        return should_check ? NS_PAIR_BYPASSED : NS_PAIR_UNPARSED;
    return matched ? NS_PAIR_MATCHED : NS_PAIR_REJECTED;
}

/* Returns whether the frame came out. */
static bool judge_vector(comparison *run, const ns_vector *vector) {
    uint32_t channel = vector->arrival.channel;
    const output_frame *head = &run->heads[channel];
    bool came_out = head->present && head->tag == run->expected[NS_PAIR_RECEIVED].frames;
    size_t fate = NS_PAIR_REJECTED;
    if (came_out) {
        fate = judge_output(run, vector, head);
        advance(run, channel);
    } else if (vector->expected != NS_EXPECT_REJECT || run->stimulus->design->mark_only) {
        mismatch(run, vector, "was lost");
    }
    count(run, NS_PAIR_RECEIVED, vector->sent_length);
    count(run, fate, vector->sent_length);
    count_stages(run, vector);
    return came_out;
}

static bool judge_frames(comparison *run, ns_error *error) {
    const ns_stimulus *stimulus = run->stimulus;
    ns_capture_writer *writer = run->simulation->writer;
    for (size_t i = 0; i < stimulus->vectors.count; i++) {
        const ns_vector *vector = &stimulus->vectors.at[i];
        ns_frame frame = vector->frame;
        frame.bytes = stimulus->bytes.at + vector->frame_at;
        bool passes = vector->is_sent && judge_vector(run, vector);
        /* Around the payload filter, the user's parser passes what it does not understand. */
        passes |= stimulus->payloads && ns_frame_is_unchecked(&frame);
        if (passes && writer && !ns_capture_write(writer, &frame, error))
            return false;
    }
    for (uint32_t channel = 0; channel < stimulus->design->channels; channel++)
        if (run->heads[channel].present && run->result->mismatches++ == 0)
            ns_error_set(&run->result->first_mismatch, NULL, 0,
                         "a frame came twice or out of order");
    return true;
}

static uint64_t next_value(ns_text *summary) {
    char *line = ns_text_next_line(summary);
    return line && ns_next_word(&line) ? strtoull(line, NULL, 16) : UINT64_MAX;
}

/* The stages' counters are known exactly only if every frame was checked: one that proves too
 * short or too long has been through them, and one that is bypassed may have. */
static void judge_summary(comparison *run, ns_text *summary) {
    ns_simulation_result *result = run->result;
    result->input_cycles = next_value(summary);
    result->stall_cycles = next_value(summary);
    result->lag_cycles = next_value(summary);
    size_t known = result->unparsed || result->bypassed ? NS_PAIR_STAGES
                                                        : ns_counter_pairs(run->stimulus->design);
    counter_pair unexplained = run->expected[NS_PAIR_BYPASSED];
    for (size_t pair = 0; pair < ns_counter_pairs(run->stimulus->design); pair++) {
        counter_pair got = {.frames = next_value(summary)}, wanted = run->expected[pair];
        got.bytes = next_value(summary);
        if (pair >= NS_PAIR_STAGES)
            result->stage_frames[(pair - NS_PAIR_STAGES) / 3][(pair - NS_PAIR_STAGES) % 3] =
                got.frames;
        if (pair >= NS_PAIR_STAGES && (pair - NS_PAIR_STAGES) % 3 == 2) {
            unexplained.frames -= got.frames;
            unexplained.bytes -= got.bytes;
        }
        if (pair < known && (got.frames != wanted.frames || got.bytes != wanted.bytes) &&
            result->mismatches++ == 0)
            ns_error_set(&result->first_mismatch, NULL, 0,
                         "the counters at 0x%03zx read %" PRIu64 " frames and %" PRIu64
                         " bytes, not %" PRIu64 " and %" PRIu64,
                         16 + 16 * pair, got.frames, got.bytes, wanted.frames, wanted.bytes);
    }
    if ((unexplained.frames || unexplained.bytes) && result->mismatches++ == 0)
        ns_error_set(&result->first_mismatch, NULL, 0,
                     "the stages' counters of bypassed frames do not add up");
}

static void sum_up(comparison *run, ns_text *summary) {
    ns_simulation_result *result = run->result;
    const ns_stimulus *stimulus = run->stimulus;
    result->stage_count = stimulus->design->stage_count;
    result->frames = run->expected[NS_PAIR_RECEIVED].frames;
    result->matched = run->expected[NS_PAIR_MATCHED].frames;
    result->unparsed = run->expected[NS_PAIR_UNPARSED].frames;
    result->bypassed = run->expected[NS_PAIR_BYPASSED].frames;
    judge_summary(run, summary);
    double cycles = (double)NS_MAX(result->input_cycles, 1);
    result->bits_per_cycle = 8 * (double)run->expected[NS_PAIR_RECEIVED].bytes / cycles;
    result->payload_bits_per_cycle = 8 * (double)run->payload_bytes / cycles;
    result->carried_gbps = ns_wire_gbps(&stimulus->wire, result->input_cycles);
    if (!stimulus->back_to_back)
        result->carried_gbps = NS_MIN(result->carried_gbps, stimulus->wire.gbps);
}

/* Frees `path`. */
static bool load_log(ns_text *text, char *path, ns_error *error) {
    bool ok = ns_text_load(text, path, error);
    text->name = "the simulator's log";
    free(path);
    return ok;
}

bool ns_compare_logs(const char *workshop, const ns_stimulus *stimulus,
                     const ns_simulation *simulation, ns_simulation_result *result,
                     ns_error *error) {
    comparison run = {.stimulus = stimulus, .simulation = simulation, .result = result};
    ns_text summary = {0};
    bool ok = load_log(&summary, ns_format("%s/summary.txt", workshop), error);
    for (uint32_t channel = 0; ok && channel < stimulus->design->channels; channel++) {
        ok = load_log(&run.logs[channel], ns_format("%s/output_%" PRIu32 ".txt", workshop, channel),
                      error);
        if (ok)
            advance(&run, channel);
    }
    ok = ok && judge_frames(&run, error);
    if (ok)
        sum_up(&run, &summary);
    for (uint32_t channel = 0; channel < stimulus->design->channels; channel++)
        ns_text_free(&run.logs[channel]);
    ns_text_free(&summary);
    return ok;
}
