/* scan-rates PATTERNS NFA TRAIN TEST PASSES MILLION: Hyperscan beside our two scans, as lines of
 * key and value. Rates are MB of payload a second, each the best of a few interleaved rounds. */
#include <hs/hs.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <time.h>

#include "base/text.h"
#include "cli/traffic.h"
#include "scan/scanner.h"

enum { ROUNDS = 5, LONG_ROUNDS = 2, BATCH = 1000, WORKERS = 2 };

typedef struct {
    const char *name;
    enum { HYPERSCAN, MATCH, LABEL } job;
    ns_simd simd;
    double cold, unseen, repeated;
    uint64_t matches;
} engine;

typedef struct {
    NS_VECTOR(uint8_t) bytes;
    NS_VECTOR(ns_payload) payloads;
} traffic;

static hs_database_t *database;
static hs_scratch_t *scratches[WORKERS];
static ns_label *labels;
static _Thread_local uint64_t matches;

static traffic load_traffic(const char *path) {
    traffic loaded = {0};
    ns_capture *capture = cli_open_traffic(&(cli_traffic){0}, &path, 1);
    ns_error error;
    int status;
    for (ns_frame frame; (status = ns_capture_next(capture, &frame, &error)) > 0;)
        if (frame.payload.length > 0) {
            NS_PUSH(loaded.payloads, frame.payload);
            NS_RESERVE(loaded.bytes, loaded.bytes.count + frame.payload.length);
            memcpy(loaded.bytes.at + loaded.bytes.count, frame.payload.bytes, frame.payload.length);
            loaded.bytes.count += frame.payload.length;
        }
    cli_check(status == 0, &error);
    ns_capture_close(capture);
    for (size_t i = 0, at = 0; i < loaded.payloads.count; at += loaded.payloads.at[i++].length)
        loaded.payloads.at[i].bytes = loaded.bytes.at + at;
    return loaded;
}

static bool compiles(const char *pattern, unsigned flags) {
    hs_expr_info_t *info = NULL;
    hs_compile_error_t *error = NULL;
    bool ok = hs_expression_info(pattern, flags, &info, &error) == HS_SUCCESS;
    hs_free_compile_error(error);
    free(info);
    return ok;
}

/* What Hyperscan cannot compile it gets as its own approximation, or not at all. Returns how many
 * patterns it did not get. */
static size_t compile_patterns(const char *path) {
    ns_text text;
    ns_error error;
    cli_check(ns_text_load(&text, path, &error), &error);
    NS_VECTOR(const char *) patterns = {0};
    NS_VECTOR(unsigned) flags = {0}, ids = {0};
    size_t left_out = 0;
    for (char *line, *end; (line = ns_text_next_line(&text));) {
        if (*line != '/' || (end = strrchr(line, '/')) == line)
            continue;
        *end++ = '\0';
        end[strcspn(end, "#")] = '\0';
        unsigned set =
            HS_FLAG_SINGLEMATCH | HS_FLAG_ALLOWEMPTY | (strchr(end, 'i') ? HS_FLAG_CASELESS : 0) |
            (strchr(end, 's') ? HS_FLAG_DOTALL : 0) | (strchr(end, 'm') ? HS_FLAG_MULTILINE : 0);
        if (!compiles(line + 1, set) && !compiles(line + 1, set |= HS_FLAG_PREFILTER)) {
            left_out++;
            continue;
        }
        NS_PUSH(patterns, line + 1);
        NS_PUSH(flags, set);
        NS_PUSH(ids, (unsigned)text.line);
    }
    hs_compile_error_t *failure;
    if (hs_compile_multi(patterns.at, flags.at, ids.at, (unsigned)patterns.count, HS_MODE_BLOCK,
                         NULL, &database, &failure) != HS_SUCCESS)
        cli_fail("Hyperscan: %s", failure->message);
    for (size_t i = 0; i < WORKERS; i++)
        if (hs_alloc_scratch(database, &scratches[i]) != HS_SUCCESS)
            ns_out_of_memory();
    free(patterns.at);
    free(flags.at);
    free(ids.at);
    ns_text_free(&text);
    return left_out;
}

static int count_match(unsigned id, unsigned long long from, unsigned long long to, unsigned flags,
                       void *context) {
    (void)id, (void)from, (void)to, (void)flags, (void)context;
    matches++;
    return 0;
}

static void count_rules(void *context, size_t payload, const uint32_t *rules, size_t count) {
    (void)context, (void)payload, (void)rules;
    matches += count;
}

static void run_hyperscan(void *context, unsigned worker, const ns_batch *batch) {
    for (size_t i = 0; i < batch->payload_count; i++)
        hs_scan(database, (const char *)batch->payloads[i].bytes, batch->payloads[i].length, 0,
                scratches[worker], count_match, context);
}

static double seconds_on(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static double processor_seconds(void) {
    return seconds_on(CLOCK_THREAD_CPUTIME_ID);
}

static double time_pass(const engine *chosen, ns_scanner *scanner, const traffic *sample) {
    double started = processor_seconds();
    for (size_t done = 0; done < sample->payloads.count; done += BATCH) {
        const ns_payload *payloads = sample->payloads.at + done;
        size_t count = NS_MIN(sample->payloads.count - done, (size_t)BATCH);
        if (chosen->job == LABEL)
            ns_scan_label(scanner, payloads, count, labels);
        else if (chosen->job == MATCH)
            ns_scan_rules(scanner, payloads, count, count_rules, NULL);
        else
            run_hyperscan(NULL, 0, &(ns_batch){.payloads = payloads, .payload_count = count});
    }
    return processor_seconds() - started;
}

/* From memory. Cold is a new scanner on TRAIN, unseen is TEST after that, repeated is all passes.
 */
static void measure(engine *chosen, const ns_nfa *nfa, const traffic samples[2], uint64_t passes) {
    ns_scan_tuning tuning = ns_default_scan_tuning();
    tuning.simd = chosen->simd;
    double train = (double)samples[0].bytes.count / 1e6;
    double test = (double)samples[1].bytes.count / 1e6;
    double started = processor_seconds();
    ns_scanner *scanner = chosen->job == HYPERSCAN ? NULL : ns_scanner_new_tuned(nfa, tuning);
    time_pass(chosen, scanner, &samples[0]);
    double cold = train / (processor_seconds() - started);
    matches = 0;
    double unseen = test / time_pass(chosen, scanner, &samples[1]);
    chosen->matches = matches;
    for (uint64_t i = 2; i < 2 * passes; i++)
        time_pass(chosen, scanner, &samples[i % 2]);
    double repeated = (train + test) * (double)passes / (processor_seconds() - started);
    chosen->cold = NS_MAX(chosen->cold, cold);
    chosen->unseen = NS_MAX(chosen->unseen, unseen);
    if (passes > 1)
        chosen->repeated = NS_MAX(chosen->repeated, repeated);
    ns_scanner_free(scanner);
}

/* Hyperscan with the same reading and decoding to do as our tools, by the clock. */
static double time_file(const char *path, unsigned workers) {
    double best = HUGE_VAL;
    for (int round = 0; round <= LONG_ROUNDS; round++) {
        double started = seconds_on(CLOCK_MONOTONIC);
        ns_capture *capture = cli_open_traffic(&(cli_traffic){0}, &path, 1);
        ns_error error;
        cli_check(ns_capture_each_batch(capture, workers, run_hyperscan, NULL, NULL, &error),
                  &error);
        ns_capture_close(capture);
        best = fmin(best, seconds_on(CLOCK_MONOTONIC) - started);
    }
    return best;
}

int main(int argc, char **argv) {
    engine engines[] = {
        {"hyperscan", HYPERSCAN, .simd = NS_SIMD_AVX512},
        {"match", MATCH, .simd = NS_SIMD_AVX512},
        {"label", LABEL, .simd = NS_SIMD_AVX512},
        {"match_avx2", MATCH, .simd = NS_SIMD_AVX2},
        {"label_avx2", LABEL, .simd = NS_SIMD_AVX2},
        {"match_plain", MATCH, .simd = NS_SIMD_NONE},
        {"label_plain", LABEL, .simd = NS_SIMD_NONE},
    };
    uint64_t passes;
    if (argc != 7 || !ns_parse_unsigned(argv[5], &passes))
        return CLI_BAD_INPUT;
    double started = processor_seconds();
    printf("left_out\t%zu\n", compile_patterns(argv[1]));
    printf("compile_seconds\t%.3f\n", processor_seconds() - started);
    ns_nfa *nfa = cli_load_byte_nfa(argv[2]);
    traffic samples[] = {load_traffic(argv[3]), load_traffic(argv[4])};
    labels = NS_NEW(ns_label, nfa->state_count);
    for (int round = 0; round < ROUNDS; round++)
        for (engine *at = engines; at < engines + NS_LENGTH(engines); at++)
            measure(at, nfa, samples,
                    round < LONG_ROUNDS && at->simd == NS_SIMD_AVX512 ? passes : 1);
    for (const engine *at = engines; at < engines + NS_LENGTH(engines); at++) {
        printf("%s_cold\t%.0f\n%s_unseen\t%.0f\n", at->name, at->cold, at->name, at->unseen);
        printf("%s_million\t%.0f\n", at->name, at->repeated);
        printf("%s_matches\t%" PRIu64 "\n", at->name, at->matches);
    }
    for (unsigned workers = 1; workers <= WORKERS; workers++)
        printf("file_seconds_%u\t%.4f\n", workers, time_file(argv[6], workers));
    for (size_t i = 0; i < NS_LENGTH(samples); i++) {
        free(samples[i].bytes.at);
        free(samples[i].payloads.at);
    }
    free(labels);
    ns_nfa_free(nfa);
    return cli_finish(CLI_DONE);
}
