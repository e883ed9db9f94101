#include <inttypes.h>
#include <string.h>

#include "audit/cause.h"
#include "base/escape.h"
#include "cli/traffic.h"

static const char *build_path, *whole_path, *filtered_path;
static ns_csv_layout layout;
static int context = -1;
static bool repeats;

static const cli_tool tool = {
    .name = "nfa-audit",
    .summary = "list the alerts that an IDS loses behind the filter",
    .usage = "[OPTION...] WHOLE_LOG FILTERED_LOG",
    .description =
        "Compares the alerts of two runs of one IDS: on the whole traffic, and on what the filter "
        "passed of it. The logs may be Suricata's eve.json or Snort 3's alert_json or alert_csv, "
        "plain, gzip or zstd. An alert is a rule and a flow, in either direction.\n\n"
        "Prints a table of the lost alerts, and exits with 1 if there is one. The build and the "
        "two captures are optional; the more is given, the better the likely cause.",
    .example = "nfa-audit whole/eve.json filtered/eve.json\n"
               "nfa-audit --build filter --whole day.pcap --filtered passed.pcap a.json b.json",
    .options =
        (const cli_option[]){
            {"build", 0, "PATH", "the folder of nfa-build, or the table of re2nfa --report",
             .text = &build_path},
            {"context", 0, "packet|tcp|flow", "the filter's, if no build folder says so",
             .choice = &context},
            {"whole", 0, "CAPTURE", "the traffic before the filter", .text = &whole_path},
            {"filtered", 0, "CAPTURE", "the traffic behind it", .text = &filtered_path},
            {"repeats", 0, NULL, "an alert that is repeated less often counts as lost too",
             .flag = &repeats},
            {"fields", 0, "'NAME...'", "the fields of Snort's alert_csv, if not its default",
             .text = &layout.fields},
            {"separator", 0, "TEXT", "the separator of alert_csv, if not a comma",
             .text = &layout.separator},
            {0},
        },
    .min_operands = 2,
    .max_operands = 2,
};

static void print_cell(const char *text, char end) {
    ns_write_printable(stdout, text);
    putchar(end);
}

static void print_loss(const ns_alert_tally *tally, const ns_filter_facts *filter,
                       const ns_flow_evidence *flow) {
    const ns_alert *alert = &tally->first;
    char *source = ns_endpoint_text(&alert->source), *target = ns_endpoint_text(&alert->target);
    ns_cause cause = ns_likely_cause(tally, filter, flow);
    printf("%" PRIu32 "\t%" PRIu32 "\t", alert->gid, alert->sid);
    print_cell(alert->protocol, '\t');
    printf("%s\t%s\t", source, target);
    print_cell(alert->time, '\t');
    printf("%.0" PRIu64 "\t%" PRIu64 "\t%" PRIu64 "\t", alert->frame, tally->whole,
           tally->filtered);
    if (flow)
        printf("%" PRIu64 "\t%" PRIu64 "\t", flow->frames, flow->passed);
    else
        fputs("\t\t", stdout);
    print_cell(cause.name, '\t');
    print_cell(cause.detail, '\t');
    print_cell(alert->message, '\n');
    free(cause.detail);
    free(source);
    free(target);
}

static uint64_t print_losses(const ns_comparison *comparison, const ns_filter_facts *filter,
                             const ns_flow_evidence *evidence) {
    uint64_t alerts = 0, lost = 0, rarer = 0;
    puts("gid\tsid\tprotocol\tsource\ttarget\ttime\tframe\twhole_alerts\tfiltered_alerts\t"
         "flow_frames\tpassed_frames\tcause\tdetail\tmessage");
    for (size_t i = 0; i < comparison->alerts.count; i++) {
        const ns_alert_tally *tally = &comparison->alerts.at[i];
        alerts += tally->whole > 0;
        if (tally->filtered >= tally->whole)
            continue;
        bool is_lost = tally->filtered == 0 || repeats;
        ++*(is_lost ? &lost : &rarer);
        if (is_lost)
            print_loss(tally, filter, evidence ? &evidence[i] : NULL);
    }
    if (alerts == 0)
        cli_note("warning: the first log has no alerts, so this shows nothing");
    cli_note("%" PRIu64 " of %" PRIu64 " alerts lost; %" PRIu64
             " kept but repeated less often; %" PRIu64 " only behind the filter",
             lost, alerts, rarer, comparison->alerts.count - alerts);
    return lost;
}

static ns_flow_evidence *read_captures(const ns_comparison *comparison) {
    const cli_traffic plain = {0};
    ns_capture *whole = cli_open_traffic(&plain, &whole_path, 1);
    ns_capture *filtered = cli_open_traffic(&plain, &filtered_path, 1);
    ns_error error;
    ns_flow_evidence *evidence = ns_gather_evidence(comparison, whole, filtered, &error);
    cli_check(evidence != NULL, &error);
    ns_capture_close(whole);
    ns_capture_close(filtered);
    return evidence;
}

static void check_inputs(cli_list logs) {
    const char *paths[] = {logs.at[0], logs.at[1], whole_path, filtered_path};
    size_t from_stdin = 0;
    for (size_t i = 0; i < NS_LENGTH(paths); i++)
        from_stdin += paths[i] && strcmp(paths[i], "-") == 0;
    if (from_stdin > 1)
        cli_fail("only one input can be stdin");
    if (from_stdin > 0)
        cli_expect_stdin("a log or a capture");
    if (!whole_path != !filtered_path)
        cli_fail("--whole and --filtered go together");
}

int main(int argc, char **argv) {
    cli_list logs = cli_parse(&tool, argc, argv);
    check_inputs(logs);
    ns_error error;
    static ns_filter_facts filter;
    static ns_comparison comparison;
    cli_check(!build_path || ns_filter_facts_load(&filter, build_path, &error), &error);
    if (context >= 0) {
        filter.knows_context = true;
        filter.context = (ns_context)context;
    }
    cli_check(ns_compare_logs(&comparison, logs.at[0], logs.at[1], &layout, &error), &error);
    if (comparison.alerts.count > 0 && !comparison.has_addresses)
        cli_note("warning: the logs have no addresses, so flows are not told apart");

    ns_flow_evidence *evidence = whole_path ? read_captures(&comparison) : NULL;
    uint64_t lost = print_losses(&comparison, &filter, evidence);
    free(evidence);
    ns_comparison_free(&comparison);
    ns_filter_facts_free(&filter);
    return cli_finish(lost > 0 ? CLI_NEGATIVE : CLI_DONE);
}
