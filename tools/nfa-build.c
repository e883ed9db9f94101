/* Turns options into the variables of nfasieve.mk and runs make. */
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "base/embedded.h"
#include "base/output.h"
#include "base/parallel.h"
#include "base/process.h"
#include "base/text.h"
#include "cli/cli.h"
#include "cli/make_variables.h"

static const char *folder, *rate, *vars, *decoded, *max_output, *max_luts, *stages, *headroom;
static const char *channels, *clock_mhz, *max_levels, *method, *cache, *prefix;
static const char *lut_budget, *output_budget;
static bool ports, strict, skip_invalid, synth, verilog;
static cli_list train, test;
static uint64_t jobs;

static const cli_tool tool = {
    .name = "nfa-build",
    .summary = "turn rules and traffic into a proved FPGA filter",
    .usage = "--rate GBPS --train CAPTURE [--test CAPTURE] -o DIR [OPTION...] RULES...",
    .description =
        "Compiles the rules, reduces them for the training traffic, chooses the cheapest chain of "
        "stages, proves that no stage loses a packet, and writes VHDL to DIR/design. "
        "DIR/report.html "
        "and DIR/report.json say what the design costs and passes. Rules that the filter cannot "
        "serve go to DIR/software.rules.\n\n"
        "The steps run through make, from the include file that is left in DIR/nfasieve.mk, and a "
        "later run repeats only those whose inputs or options changed. The exit status is 1 when "
        "no plan exists, a proof fails or a budget is broken.",
    .example = "nfa-build --rate 100 --train monday.pcap --test friday.pcap -o filter ids.rules",
    .options =
        (const cli_option[]){
            {"output", 'o', "DIR", "the folder to build in", .text = &folder},
            {"rate", 0, "GBPS", "the line rate", .text = &rate},
            {"train", 0, "CAPTURE", "traffic to plan from; may be repeated", .list = &train},
            {"test", 0, "CAPTURE", "other traffic to report on; may be repeated", .list = &test},
            {"lut-budget", 0, "N", "fail if the whole design needs more LUTs", .text = &lut_budget},
            {"output-budget", 0, "GBPS",
             "fail if more of the test traffic passes (default: --max-output)",
             .text = &output_budget},
            {"ports", .help = "re2nfa: match protocols and ports too", .flag = &ports},
            {"vars", 0, "FILE", "re2nfa: the variables that rules use", .text = &vars},
            {"decoded", 0, "raw|software", "re2nfa: what to do with rules on decoded buffers",
             .text = &decoded},
            {"strict", .help = "re2nfa: fail if a rule is widened", .flag = &strict},
            {"skip-invalid", .help = "re2nfa: list invalid rules and go on", .flag = &skip_invalid},
            {"method", 0, "NAME", "nfa-sweep: how to reduce", .text = &method},
            {"max-output", 0, "GBPS",
             "stage-opt: the fewest LUTs that pass no more than this; the last stage need not be "
             "exact",
             .text = &max_output},
            {"max-luts", 0, "N", "stage-opt: the least output from matchers of N LUTs",
             .text = &max_luts},
            {"stages", 0, "N", "stage-opt: at most N stages", .text = &stages},
            {"headroom", 0, "VALUE", "stage-opt: spare capacity of the later stages",
             .text = &headroom},
            {"channels", 0, "N", "stage-opt: the number of input ports", .text = &channels},
            {"clock", 0, "MHZ", "stage-opt: the clock of the matchers", .text = &clock_mhz},
            {"max-levels", 0, "N", "stage-opt: the most LUTs between registers",
             .text = &max_levels},
            {"synth", .help = "stage-opt: cost the chosen lanes with GHDL and Yosys",
             .flag = &synth},
            {"cache", 0, "DIR", "stage-opt: where synthesis results are kept", .text = &cache},
            {"prefix", 0, "NAME", "nfa2vhdl: how entity names start", .text = &prefix},
            {"verilog", .help = "nfa2vhdl: write Verilog too", .flag = &verilog},
            {"jobs", 'j', "N", "run N steps at once (default: one a processor)", .count = &jobs},
            {0},
        },
    .min_operands = 1,
    .max_operands = CLI_MANY,
};

static void set_inputs(make_variables *variables, cli_list rules) {
    for (size_t i = 0; i < rules.count; i++) {
        make_add_word(variables, "NFASIEVE_RULES", rules.at[i]);
        make_add_digest(variables, "NFASIEVE_RULES_DIGEST", rules.at[i]);
    }
    make_add_word(variables, "NFASIEVE_VARS", vars);
    make_add_digest(variables, "NFASIEVE_RULES_DIGEST", vars);
    make_add_path(variables, "NFASIEVE_RULES_FOLDER", ".");
    for (size_t i = 0; i < train.count; i++) {
        make_add_digest(variables, "NFASIEVE_TRAIN_DIGEST", train.at[i]);
        make_add_path(variables, "NFASIEVE_TRAIN", train.at[i]);
        make_add_word(variables, "NFASIEVE_TRAIN_OPTIONS", "--train");
        make_add_path(variables, "NFASIEVE_TRAIN_OPTIONS", train.at[i]);
    }
    for (size_t i = 0; i < NS_MAX(test.count, 1); i++) {
        make_add_digest(variables, "NFASIEVE_TEST_DIGEST", test.count ? test.at[i] : NULL);
        make_add_path(variables, "NFASIEVE_TEST", test.count ? test.at[i] : NULL);
    }
    make_add_word(variables, "NFASIEVE_RATE", rate);
    make_add_word(variables, "NFASIEVE_DIR", ".");
}

static void set_flags(make_variables *variables) {
    const struct {
        const char *variable, *option, *value;
        bool given;
    } flags[] = {
        {"NFASIEVE_RE2NFA_FLAGS", "--ports", NULL, ports},
        {"NFASIEVE_RE2NFA_FLAGS", "--decoded", decoded, false},
        {"NFASIEVE_RE2NFA_FLAGS", "--strict", NULL, strict},
        {"NFASIEVE_RE2NFA_FLAGS", "--skip-invalid", NULL, skip_invalid},
        {"NFASIEVE_SWEEP_FLAGS", "--method", method, false},
        {"NFASIEVE_PLAN_FLAGS", "--max-output", max_output, false},
        {"NFASIEVE_PLAN_FLAGS", "--max-luts", max_luts, false},
        {"NFASIEVE_PLAN_FLAGS", "--stages", stages, false},
        {"NFASIEVE_PLAN_FLAGS", "--headroom", headroom, false},
        {"NFASIEVE_PLAN_FLAGS", "--channels", channels, false},
        {"NFASIEVE_PLAN_FLAGS", "--clock", clock_mhz, false},
        {"NFASIEVE_PLAN_FLAGS", "--max-levels", max_levels, false},
        {"NFASIEVE_PLAN_FLAGS", "--synth", NULL, synth},
        {"NFASIEVE_VHDL_FLAGS", "--prefix", prefix, false},
        {"NFASIEVE_VHDL_FLAGS", "--verilog", NULL, verilog},
        {"NFASIEVE_BUDGET_FLAGS", "--lut-budget", lut_budget, false},
        {"NFASIEVE_BUDGET_FLAGS", "--output-budget", output_budget ? output_budget : max_output,
         false},
    };
    for (size_t i = 0; i < NS_LENGTH(flags); i++) {
        make_add_word(variables, flags[i].variable,
                      flags[i].given || flags[i].value ? flags[i].option : NULL);
        make_add_word(variables, flags[i].variable, flags[i].value);
    }
    make_add_word(variables, "NFASIEVE_PLAN_FLAGS", cache ? "--cache" : NULL);
    make_add_path(variables, "NFASIEVE_PLAN_FLAGS", cache);
}

/* The other tools are those beside this one, and a make above us must not steer ours. */
static void set_environment(void) {
    char *self = realpath("/proc/self/exe", NULL), *slash = self ? strrchr(self, '/') : NULL;
    if (slash) {
        const char *inherited = getenv("PATH");
        char *path = ns_format("%.*s:%s", (int)(slash - self), self,
                               inherited ? inherited : "/usr/bin:/bin");
        setenv("PATH", path, 1);
        free(path);
    }
    free(self);
    for (const char *const *name = (const char *const[]){"MAKEFLAGS", "GNUMAKEFLAGS", "MFLAGS",
                                                         "MAKELEVEL", "MAKEFILES", NULL};
         *name; name++)
        unsetenv(*name);
}

static void enter_folder(void) {
    static const char *const outputs[] = {"exact.ba",     "rules.tsv",       "software.rules",
                                          "frontier.tsv", "plan.tsv",        "proof.tsv",
                                          "traffic.tsv",  "noisy-rules.tsv", "load.tsv",
                                          "report.json",  "report.html",     "candidates"};
    ns_error error;
    cli_check(ns_make_folder(folder, &error), &error);
    if (chdir(folder) != 0)
        cli_fail("%s: %s", folder, strerror(errno));
    for (size_t i = 0; i < NS_LENGTH(outputs) && access(".settings", F_OK) != 0; i++)
        if (access(outputs[i], F_OK) == 0)
            cli_fail("%s/%s is not ours and would be overwritten; choose another folder", folder,
                     outputs[i]);

    const char *include = ns_embedded_file("tools/nfasieve.mk");
    size_t length;
    char *present = ns_read_file("nfasieve.mk", &length, &error);
    if (!present || strcmp(present, include) != 0)
        cli_check(ns_write_file("nfasieve.mk", include, strlen(include), &error), &error);
    free(present);
}

static int run_make(const make_variables *variables) {
    static const char status_file[] = ".settings/status";
    char parallel[32];
    snprintf(parallel, sizeof parallel, "-j%" PRIu64,
             jobs ? NS_MIN(jobs, 64) : ns_processor_count());
    const char *fixed[] = {"make", "-rs", "-f", "nfasieve.mk", parallel, "nfasieve"};
    const char **argv = NS_NEW(const char *, NS_LENGTH(fixed) + variables->count + 1);
    memcpy(argv, fixed, sizeof fixed);
    for (size_t i = 0; i < variables->count; i++)
        argv[NS_LENGTH(fixed) + i] = variables->at[i];
    unlink(status_file);
    ns_error error;
    int status = ns_run(&(ns_command){.argv = argv}, &error);
    free(argv);
    cli_check(status >= 0, &error);
    if (status == 0)
        return CLI_DONE;
    size_t length;
    char *step_status = ns_read_file(status_file, &length, &error);
    bool negative = step_status && strcmp(step_status, "1\n") == 0;
    free(step_status);
    return negative ? CLI_NEGATIVE : CLI_BAD_INPUT;
}

int main(int argc, char **argv) {
    cli_list rules = cli_parse(&tool, argc, argv);
    double gbps;
    if (!folder || !*folder || !rate || train.count == 0)
        cli_fail("--rate, --train and -o are all needed. Try 'nfa-build --help'.");
    if (!ns_parse_real(rate, &gbps) || gbps <= 0)
        cli_fail("--rate takes a positive number of Gbps, not '%s'", rate);
    make_variables variables = {0};
    set_inputs(&variables, rules);
    set_flags(&variables);
    set_environment();
    enter_folder();
    int status = run_make(&variables);
    make_variables_free(&variables);
    return cli_finish(status);
}
