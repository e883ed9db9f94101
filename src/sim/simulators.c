#include "sim/simulators.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "base/output.h"
#include "base/process.h"
#include "base/text.h"

typedef NS_VECTOR(char *) arguments; /* each one allocated */

#define ADD(list, ...) NS_PUSH(*(list), ns_format(__VA_ARGS__))

static void add_words(arguments *list, const char *words) {
    char *copy = ns_copy_string(words), *rest = copy;
    for (const char *word; (word = ns_next_word(&rest));)
        ADD(list, "%s", word);
    free(copy);
}

/* The log's first line that names a fault, or else its last. Returns whether an assertion of the
 * bench or a check within the design raised it. */
static bool quote_log(const char *workshop, const char *program, ns_error *error) {
    char *path = ns_format("%s/log", workshop);
    ns_text log = {0};
    const char *cause = "it gave no reason";
    if (ns_text_load(&log, path, error))
        for (const char *line; (line = ns_text_next_line(&log));) {
            cause = *line ? line : cause;
            if (strcasestr(line, "error") || strstr(line, "failure"))
                break;
        }
    bool at_run_time = strstr(cause, ":@") || strstr(cause, "check fail") || strstr(cause, "hangs");
    ns_error_set(error, NULL, 0, "%s: %s", program, cause);
    ns_text_free(&log);
    free(path);
    return at_run_time;
}

/* Frees the arguments. Returns as ns_run_bench does. */
static int run(const char *workshop, arguments *list, const char *output, ns_error *error) {
    NS_PUSH(*list, NULL);
    ns_command command = {(const char *const *)list->at, workshop, output ? output : "log", "log"};
    int status = ns_run(&command, error);
    if (status > 0)
        status = quote_log(workshop, list->at[0], error) ? 1 : -1;
    for (size_t i = 0; i < list->count; i++)
        free(list->at[i]);
    free(list->at);
    *list = (arguments){0};
    return status;
}

static bool analyse(const char *workshop, const char *folder, const char *order, ns_error *error) {
    char *path = ns_format("%s/%s", folder, order);
    ns_text text = {0};
    bool ok = ns_text_load(&text, path, error);
    if (ok) {
        arguments list = {0};
        add_words(&list, "ghdl -a --std=08");
        for (char *line; (line = ns_text_next_line(&text));)
            if (*(line = ns_trim(line)))
                ADD(&list, "design/%s", line);
        ok = run(workshop, &list, NULL, error) == 0;
    }
    ns_text_free(&text);
    free(path);
    return ok;
}

char *ns_open_workshop(const char *folder, bool with_bench, ns_error *error) {
    char *workshop = ns_make_scratch_folder(error);
    if (!workshop)
        return NULL;
    char *link = ns_format("%s/design", workshop);
    bool ok = (symlink(folder, link) == 0 || NS_FAIL_AT(error, link, 0, "%s", strerror(errno))) &&
              analyse(workshop, folder, "compile_order.txt", error) &&
              (!with_bench || analyse(workshop, folder, "sim/compile_order.txt", error));
    free(link);
    if (ok)
        return workshop;
    ns_remove_tree(workshop);
    free(workshop);
    return NULL;
}

/* GHDL 2.0 writes wide constants as "01X", which Verilog reads as eight bits a character. */
static bool mend_constants(const char *from, const char *to, ns_error *error) {
    size_t length;
    char *text = ns_read_file(from, &length, error);
    ns_output mended;
    bool ok = text && ns_output_open(&mended, to, error);
    for (const char *at = text; ok && *at;) {
        size_t digits = *at == '"' ? strspn(at + 1, "01XZ") : 0;
        if (digits && at[digits + 1] == '"') {
            fprintf(mended.stream, "%zu'b%.*s", digits, (int)digits, at + 1);
            at += digits + 2;
        } else {
            size_t plain = 1 + strcspn(at + 1, "\"");
            fwrite(at, 1, plain, mended.stream);
            at += plain;
        }
    }
    free(text);
    return ok && ns_output_commit(&mended, error);
}

bool ns_synthesise_verilog(const char *workshop, const char *entity, const char *const *generics,
                           const char *output, ns_error *error) {
    arguments list = {0};
    add_words(&list, "ghdl synth --std=08 --no-formal --out=verilog");
    for (; *generics; generics++)
        ADD(&list, "%s", *generics);
    ADD(&list, "%s", entity);
    char *raw = ns_format("%s/raw.v", workshop);
    bool ok = run(workshop, &list, "raw.v", error) == 0 && mend_constants(raw, output, error);
    free(raw);
    return ok;
}

static const char *drop_option(const ns_design *design) {
    return design->mark_only ? "-gDROP=false" : "-gDROP=true";
}

static const char *bypass_option(const ns_design *design) {
    return design->bypass ? "-gBYPASS=true" : "-gBYPASS=false";
}

static const char *tunnel_option(const ns_design *design) {
    return design->pass_udp_tunnels ? "-gPASS_UDP_TUNNELS=true" : "-gPASS_UDP_TUNNELS=false";
}

static uint32_t port_bytes(const ns_stimulus *stimulus) {
    const ns_design *design = stimulus->design;
    return stimulus->payloads ? ns_bus_bytes(&design->stages[0]) : design->frame_bytes;
}

static uint32_t word_time(const ns_stimulus *stimulus) {
    return stimulus->back_to_back ? 0 : ns_wire_word_time(&stimulus->wire, port_bytes(stimulus));
}

/* In words for 256 cycles. Two channels of DDR4-2400 for each 100 Gbps, at 78% of their peak,
 * unless the user names a rate.
 */
static unsigned memory_speed(const ns_design *design, const ns_simulation *simulation) {
    enum { BOTH_WAYS_AT_ONCE = 512 };
    double gbps = simulation->memory_gbps > 0 ? simulation->memory_gbps : 2.4 * design->rate_gbps;
    double words = 256 * ns_wire_bytes_per_cycle(design, gbps) / design->frame_bytes;
    return (unsigned)NS_MAX(NS_MIN(words, BOTH_WAYS_AT_ONCE), 4);
}

static void add_flow_generics(arguments *list, const ns_design *design,
                              const ns_simulation *simulation) {
    ADD(list, "-gMEMORY_SPEED=%u", memory_speed(design, simulation));
    ADD(list, "-gMEMORY_ERRORS=%" PRIu64, simulation->memory_errors);
    ADD(list, "-gLOOK_BACK_US=%" PRIu32, design->look_back_us);
    add_words(list, simulation->unfiltered ? "-gUNFILTERED=true" : "-gUNFILTERED=false");
}

static int run_ghdl(const char *workshop, const ns_stimulus *stimulus,
                    const ns_simulation *simulation, ns_error *error) {
    const ns_design *design = stimulus->design;
    arguments list = {0};
    add_words(&list, "ghdl --elab-run --std=08");
    ADD(&list, "%s_%sbench", design->prefix, stimulus->flows ? "flow_" : "");
    add_words(&list, "--ieee-asserts=disable --max-stack-alloc=0");
    if (stimulus->flows) {
        add_flow_generics(&list, design, simulation);
    } else {
        add_words(&list, stimulus->payloads ? "-gPAYLOADS=true" : "-gPAYLOADS=false");
        add_words(&list, bypass_option(design));
    }
    add_words(&list, drop_option(design));
    add_words(&list, tunnel_option(design));
    ADD(&list, "-gWORD_TIME=%" PRIu32, word_time(stimulus));
    ADD(&list, "-gINPUT_STALL=%" PRIu64, simulation->input_stall);
    ADD(&list, "-gOUTPUT_STALL=%" PRIu64, simulation->output_stall);
    ADD(&list, "-gSEED=%" PRIu64, simulation->seed);
    ADD(&list, "-gRESET_AT=%" PRIu64, simulation->reset_at);
    return run(workshop, &list, NULL, error);
}

static bool build_harness(const char *workshop, const ns_stimulus *stimulus, ns_error *error) {
    const ns_design *design = stimulus->design;
    char *top = ns_format("%s_%s_filter", design->prefix,
                          stimulus->flows      ? "flow"
                          : stimulus->payloads ? "payload"
                                               : "frame");
    char look_back[32];
    snprintf(look_back, sizeof look_back, "-gLOOK_BACK_US=%" PRIu32, design->look_back_us);
    const char *generics[] = {"-gTAG_BITS=32",
                              drop_option(design),
                              stimulus->flows ? look_back : bypass_option(design),
                              stimulus->payloads ? NULL : tunnel_option(design),
                              stimulus->flows ? "-gEXTERNAL_TIME=true" : NULL,
                              NULL};
    char *verilog = ns_format("%s/filter.v", workshop);
    bool ok = ns_synthesise_verilog(workshop, top, generics, verilog, error);
    free(verilog);
    if (ok) {
        arguments list = {0};
        add_words(&list,
                  "verilator --cc --exe --build --prefix Vfilter -Wno-fatal -Wno-lint "
                  "-Wno-style --x-initial unique -fno-expand --output-split 20000 "
                  "--output-split-cfuncs 500 -MAKEFLAGS OPT_FAST=-O1 -MAKEFLAGS OPT_GLOBAL=-O0 "
                  "design/sim/harness.vlt filter.v design/sim/harness.cpp --top-module");
        ADD(&list, "%s", top);
        add_words(&list, stimulus->flows ? "-CFLAGS -DFLOWS" : "");
        ok = run(workshop, &list, NULL, error) == 0;
    }
    free(top);
    return ok;
}

static int run_verilator(const char *workshop, const ns_stimulus *stimulus,
                         const ns_simulation *simulation, ns_error *error) {
    const ns_design *design = stimulus->design;
    if (!build_harness(workshop, stimulus, error))
        return -1;
    const uint64_t settings[] = {design->channels,
                                 port_bytes(stimulus),
                                 stimulus->flows ? 0 : ns_last_stage(design)->shape.match_bits,
                                 2 * ns_counter_pairs(stimulus),
                                 word_time(stimulus),
                                 simulation->input_stall,
                                 simulation->output_stall,
                                 simulation->seed,
                                 simulation->reset_at};
    arguments list = {0};
    add_words(&list, "obj_dir/Vfilter");
    for (size_t i = 0; i < NS_LENGTH(settings); i++)
        ADD(&list, "%" PRIu64, settings[i]);
    if (stimulus->flows) {
        ADD(&list, "%d", simulation->unfiltered);
        ADD(&list, "%u", memory_speed(design, simulation));
    }
    return run(workshop, &list, NULL, error);
}

int ns_run_bench(const char *workshop, const ns_stimulus *stimulus, const ns_simulation *simulation,
                 ns_error *error) {
    char *path = ns_format("%s/vectors.txt", workshop);
    ns_output vectors;
    bool ok = ns_output_open(&vectors, path, error);
    free(path);
    if (ok)
        ns_stimulus_write(stimulus, vectors.stream);
    if (!ok || !ns_output_commit(&vectors, error))
        return -1;
    return (simulation->verilator ? run_verilator : run_ghdl)(workshop, stimulus, simulation,
                                                              error);
}
