#include <math.h>

#include "report/report.h"

enum { BOX_WIDTH = 150, ARROW_WIDTH = 84, STAGES_HEIGHT = 130, MIDDLE = 65 };
enum { PLOT_LEFT = 64, PLOT_TOP = 14, PLOT_WIDTH = 680, PLOT_HEIGHT = 290 };

/* The band is as thick as the traffic that it carries. */
static void draw_traffic(FILE *out, size_t x, double gbps, double rate) {
    double half = 1 + 17 * fmin(gbps / rate, 1);
    fprintf(out,
            "<path class=\"flow\" d=\"M%zu %.1fh%dv-4l12 %.1fl-12 %.1fv-4h-%dz\"/>"
            "<text x=\"%zu\" y=\"%.0f\" text-anchor=\"middle\">%.3g Gbps</text>\n",
            x + 2, MIDDLE - half, ARROW_WIDTH - 16, half + 4, half + 4, ARROW_WIDTH - 16,
            x + ARROW_WIDTH / 2, MIDDLE - half - 10, gbps);
}

void ns_report_draw_stages(const ns_report *report, FILE *out) {
    const ns_plan *plan = &report->plan;
    size_t width = plan->stages.count * (BOX_WIDTH + ARROW_WIDTH) + ARROW_WIDTH;
    fprintf(out,
            "<svg role=\"img\" aria-label=\"The chain of stages\" width=\"%zu\" viewBox=\"0 0 %zu "
            "%d\">\n",
            width, width, STAGES_HEIGHT);
    draw_traffic(out, 0, plan->rate_gbps, plan->rate_gbps);
    for (size_t i = 0; i < plan->stages.count; i++) {
        const ns_stage *stage = &plan->stages.at[i];
        size_t x = i * (BOX_WIDTH + ARROW_WIDTH) + ARROW_WIDTH;
        unsigned lanes = stage->engines * stage->lanes;
        fprintf(out,
                "<g transform=\"translate(%zu)\" text-anchor=\"middle\">"
                "<rect class=\"box\" x=\"-75\" y=\"10\" width=\"%d\" height=\"110\" rx=\"6\"/>"
                "<text y=\"36\" class=\"strong\">Stage %zu%s</text>"
                "<text y=\"60\">%u &#215; %u bits</text><text y=\"80\">%s states</text>"
                "<text y=\"100\">%s LUTs</text></g>\n",
                x + BOX_WIDTH / 2, BOX_WIDTH, i + 1, stage->candidate.exact ? ", exact" : "", lanes,
                stage->candidate.lane_bits, NS_GROUPED(stage->candidate.states),
                NS_GROUPED(stage->candidate.cost.luts * lanes));
        draw_traffic(out, x + BOX_WIDTH, stage->output_gbps, plan->rate_gbps);
    }
    fputs("</svg>\n", out);
}

/* Both axes are logarithmic and end on powers of ten. */
typedef struct {
    int low_luts, high_luts, low_share;
} axes;

static double log_luts(const ns_candidate *row) {
    return log10(fmax((double)row->cost.luts, 1));
}

static double log_share(const ns_candidate *row) {
    return log10(fmin(fmax(row->byte_share, 1e-4), 1));
}

static double x_of(axes range, double exponent) {
    return PLOT_LEFT +
           PLOT_WIDTH * (exponent - range.low_luts) / (range.high_luts - range.low_luts);
}

static double y_of(axes range, double exponent) {
    return PLOT_TOP + PLOT_HEIGHT * exponent / range.low_share;
}

static axes draw_axes(const ns_frontier *frontier, FILE *out) {
    axes range = {20, 1, -1};
    for (size_t i = 0; i < frontier->rows.count; i++) {
        range.low_luts = (int)fmin(range.low_luts, floor(log_luts(&frontier->rows.at[i])));
        range.high_luts = (int)fmax(range.high_luts, floor(log_luts(&frontier->rows.at[i])) + 1);
        range.low_share = (int)fmin(range.low_share, floor(log_share(&frontier->rows.at[i])));
    }
    for (int exponent = range.low_luts; exponent <= range.high_luts; exponent++)
        fprintf(out,
                "<g transform=\"translate(%.1f %d)\"><path class=\"grid\" d=\"M0 0v%d\"/>"
                "<text y=\"%d\" text-anchor=\"middle\">%s</text></g>\n",
                x_of(range, exponent), PLOT_TOP, PLOT_HEIGHT, PLOT_HEIGHT + 20,
                NS_GROUPED(pow(10, exponent)));
    for (int exponent = range.low_share; exponent <= 0; exponent++)
        fprintf(out,
                "<g transform=\"translate(%d %.1f)\"><path class=\"grid\" d=\"M0 0h%d\"/>"
                "<text x=\"-8\" y=\"4\" text-anchor=\"end\">%s%g%%</text></g>\n",
                PLOT_LEFT, y_of(range, exponent), PLOT_WIDTH, exponent == -4 ? "&#8804;" : "",
                pow(10, exponent + 2));
    fprintf(out, "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">LUTs of one lane</text>\n",
            PLOT_LEFT + PLOT_WIDTH / 2, PLOT_TOP + PLOT_HEIGHT + 42);
    return range;
}

static void draw_width(const ns_frontier *frontier, axes range, unsigned bits, FILE *out) {
    fprintf(out, "<g class=\"bits%u\"><polyline points=\"", bits);
    for (size_t i = 0; i < frontier->rows.count; i++)
        if (frontier->rows.at[i].lane_bits == bits)
            fprintf(out, "%.1f,%.1f ", x_of(range, log_luts(&frontier->rows.at[i])),
                    y_of(range, log_share(&frontier->rows.at[i])));
    fputs("\"/>\n", out);
    for (size_t i = 0; i < frontier->rows.count; i++) {
        const ns_candidate *row = &frontier->rows.at[i];
        if (row->lane_bits == bits)
            fprintf(out,
                    "<circle cx=\"%.1f\" cy=\"%.1f\" r=\"3.5\"><title>%s states, %s LUTs, %.2f%% "
                    "of bytes</title></circle>\n",
                    x_of(range, log_luts(row)), y_of(range, log_share(row)),
                    NS_GROUPED(row->states), NS_GROUPED(row->cost.luts), 100 * row->byte_share);
    }
    fprintf(out,
            "<g transform=\"translate(%d %d)\"><circle r=\"4\"/><text x=\"10\" y=\"4\">%u "
            "bits</text></g></g>\n",
            PLOT_LEFT + PLOT_WIDTH + 22, PLOT_TOP + 22 * (__builtin_ctz(bits) - 2), bits);
}

void ns_report_draw_frontier(const ns_report *report, FILE *out) {
    fprintf(out,
            "<svg role=\"img\" aria-label=\"Bytes passed against LUTs\" viewBox=\"0 0 %d %d\">\n",
            PLOT_LEFT + PLOT_WIDTH + 96, PLOT_TOP + PLOT_HEIGHT + 50);
    axes range = draw_axes(&report->frontier, out);
    for (unsigned bits = 8; bits <= 64; bits *= 2)
        draw_width(&report->frontier, range, bits, out);
    for (size_t i = 0; i < report->plan.stages.count; i++) {
        const ns_candidate *chosen = &report->plan.stages.at[i].candidate;
        fprintf(out,
                "<g transform=\"translate(%.1f %.1f)\"><circle class=\"chosen\" r=\"8\"/>"
                "<text class=\"strong\" x=\"9\" y=\"-10\">%zu</text></g>\n",
                x_of(range, log_luts(chosen)), y_of(range, log_share(chosen)), i + 1);
    }
    fputs("</svg>\n", out);
}
