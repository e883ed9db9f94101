/* What the sections of the web page share. */
#ifndef NS_REPORT_HTML_H
#define NS_REPORT_HTML_H

#include "report/report.h"

#define TABLE "<div class=\"scroll\"><table>\n"
#define END_TABLE "</table></div>\n"
#define NUMBER "<td class=\"number\">"
#define NUMBER_HEAD "<th class=\"number\">"

void ns_html_cell(FILE *out, const char *text, bool code);
/* "test" or "training". */
const char *ns_report_traffic_name(const ns_report *report);

/* The sections on noisy rules and on guards. */
void ns_report_write_noise(const ns_report *report, FILE *out);

#endif
