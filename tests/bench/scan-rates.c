/* scan-rates PATTERNS NFA TRAIN TEST PASSES: MB of payload a second of processor time, from memory,
 * for Hyperscan and for our two scans. Each figure is the best of a few interleaved rounds. */
#include <hs/hs.h>
#include <string.h>
#include <time.h>

#include "base/text.h"
#include "cli/traffic.h"
#include "scan/scanner.h"

enum { ROUNDS = 5, BATCH = 1000 };
typedef enum { HYPERSCAN, MATCH, PORTABLE_MATCH, LABEL, PORTABLE_LABEL, ENGINES } engine;

typedef struct {
    NS_VECTOR(uint8_t) bytes;
    NS_VECTOR(ns_payload) payloads;
} traffic;

static hs_database_t *database;
static hs_scratch_t *scratch;
static ns_label *labels;
static uint64_t matches;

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
    if (hs_alloc_scratch(database, &scratch) != HS_SUCCESS)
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

static double processor_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return (double)now.tv_sec + (double)now.tv_nsec * 1e-9;
}

static double time_pass(engine chosen, ns_scanner *scanner, const traffic *sample) {
    double started = processor_seconds();
    for (size_t done = 0; done < sample->payloads.count; done += BATCH) {
        const ns_payload *payloads = sample->payloads.at + done;
        size_t count = NS_MIN(sample->payloads.count - done, (size_t)BATCH);
        if (chosen >= LABEL)
            ns_scan_label(scanner, payloads, count, labels);
        else if (chosen >= MATCH)
            ns_scan_rules(scanner, payloads, count, count_rules, NULL);
        else
            for (size_t i = 0; i < count; i++)
                hs_scan(database, (const char *)payloads[i].bytes, payloads[i].length, 0, scratch,
                        count_match, NULL);
    }
    return processor_seconds() - started;
}

typedef struct {
    double cold, unseen, repeated;
    uint64_t matches;
} rates;

/* Cold is a new scanner on TRAIN, unseen is TEST after that, and repeated is all the passes. */
static void measure(engine chosen, const ns_nfa *nfa, const traffic samples[2], uint64_t passes,
                    rates *best) {
    ns_scan_tuning tuning = ns_default_scan_tuning();
    tuning.portable = chosen == PORTABLE_MATCH || chosen == PORTABLE_LABEL;
    double train = (double)samples[0].bytes.count / 1e6,
           test = (double)samples[1].bytes.count / 1e6;
    double started = processor_seconds();
    ns_scanner *scanner = chosen == HYPERSCAN ? NULL : ns_scanner_new_tuned(nfa, tuning);
    time_pass(chosen, scanner, &samples[0]);
    double cold = train / (processor_seconds() - started);
    matches = 0;
    double unseen = test / time_pass(chosen, scanner, &samples[1]);
    best->matches = matches;
    for (uint64_t i = 2; i < 2 * passes; i++)
        time_pass(chosen, scanner, &samples[i % 2]);
    double repeated = (train + test) * (double)passes / (processor_seconds() - started);
    best->cold = NS_MAX(best->cold, cold);
    best->unseen = NS_MAX(best->unseen, unseen);
    if (passes > 1)
        best->repeated = NS_MAX(best->repeated, repeated);
    ns_scanner_free(scanner);
}

int main(int argc, char **argv) {
    static const char *const names[] = {"hyperscan", "match", "match-portable", "label",
                                        "label-portable"};
    uint64_t passes;
    if (argc != 6 || !ns_parse_unsigned(argv[5], &passes))
        return CLI_BAD_INPUT;
    size_t left_out = compile_patterns(argv[1]);
    ns_nfa *nfa = cli_load_byte_nfa(argv[2]);
    traffic samples[] = {load_traffic(argv[3]), load_traffic(argv[4])};
    labels = NS_NEW(ns_label, nfa->state_count);
    rates best[ENGINES] = {0};
    for (int round = 0; round < ROUNDS; round++)
        for (engine chosen = 0; chosen < ENGINES; chosen++)
            measure(chosen, nfa, samples, round < 2 ? passes : 1, &best[chosen]);
    for (engine chosen = 0; chosen < ENGINES; chosen++)
        printf("%s\t%.0f\t%.0f\t%.0f\t%llu\t%zu\n", names[chosen], best[chosen].cold,
               best[chosen].unseen, best[chosen].repeated, (unsigned long long)best[chosen].matches,
               chosen == HYPERSCAN ? left_out : 0);
    for (size_t i = 0; i < NS_LENGTH(samples); i++) {
        free(samples[i].bytes.at);
        free(samples[i].payloads.at);
    }
    free(labels);
    ns_nfa_free(nfa);
    return cli_finish(CLI_DONE);
}
