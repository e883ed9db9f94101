/* What lets the traffic through, rule by rule. */
#include "report/html.h"

enum { NOISIEST_SHOWN = 15 };

static void write_table(const ns_report *report, bool guards, FILE *out) {
    const ns_sheet *sheet = &report->noisy_rules;
    bool by_frames = report->context != NS_CONTEXT_PACKET;
    size_t shown = 0;
    for (size_t row = 1; row < sheet->rows.count && (guards || shown < NOISIEST_SHOWN); row++) {
        double packets = ns_sheet_number_in(sheet, row, "packets");
        if (ns_report_is_guard(report, row) != guards || (!guards && packets == 0))
            continue;
        if (shown++ == 0)
            fprintf(out,
                    "%s" TABLE "<tr><th>%s" NUMBER_HEAD "Packets" NUMBER_HEAD
                    "Share of payload bytes" NUMBER_HEAD "%s it alone passes<th>Source\n",
                    guards ? "<h2>Guards</h2>\n<p>These mark a flow in which something could hide "
                             "a match from the filter.</p>\n"
                           : "",
                    guards ? "Guard" : "Rule", by_frames ? "Frame bytes" : "Bytes");
        fputs("<tr>", out);
        ns_html_cell(out, ns_sheet_cell(sheet, row, "rule"), false);
        fprintf(out, NUMBER "%s" NUMBER "%.3f%%" NUMBER, NS_GROUPED(packets),
                100 * ns_sheet_number_in(sheet, row, "byte_share"));
        if (by_frames)
            fprintf(out, "%.3f%%", 100 * ns_sheet_number_in(sheet, row, "only_frame_byte_share"));
        else
            fputs(NS_GROUPED(ns_sheet_number_in(sheet, row, "only_bytes")), out);
        ns_html_cell(out, ns_sheet_cell(sheet, row, "source"), !guards);
        fputc('\n', out);
    }
    if (shown > 0)
        fputs(END_TABLE, out);
}

void ns_report_write_noise(const ns_report *report, FILE *out) {
    fprintf(out,
            "<h2>Noisiest rules</h2>\n<p>Of the %s %s packets that are scanned, %.1f%% of those "
            "that the stages accept match a rule, and %.0f matches are lost.",
            NS_GROUPED(report->packets), ns_report_traffic_name(report), 100 * report->precision,
            report->false_negatives);
    if (report->counts_frames)
        fprintf(out,
                " Of all %s frames, %.2f%% leave the filter, with %.2f%% of the bytes; %s leave "
                "unchecked.",
                NS_GROUPED(report->frames), 100 * report->frame_share,
                100 * report->frame_byte_share, NS_GROUPED(report->unchecked_frames));
    fputs("</p>\n", out);
    write_table(report, false, out);
    write_table(report, true, out);
}
