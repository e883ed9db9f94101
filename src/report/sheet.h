/* The tab-separated files that our tools leave in a build folder. */
#ifndef NS_REPORT_SHEET_H
#define NS_REPORT_SHEET_H

#include "base/text.h"

typedef NS_VECTOR(const char *) ns_sheet_row;

typedef struct {
    char *path;
    ns_text text;
    NS_VECTOR(ns_sheet_row) rows; /* a table's header is row 0 */
} ns_sheet;

/* Free the sheet whatever happens. */
bool ns_sheet_load(ns_sheet *sheet, const char *folder, const char *name, ns_error *error);
void ns_sheet_free(ns_sheet *sheet);

/* Of a table, and of key<TAB>value lines. What is missing is "". */
const char *ns_sheet_cell(const ns_sheet *sheet, size_t row, const char *column);
const char *ns_sheet_value(const ns_sheet *sheet, const char *key);
double ns_sheet_number_in(const ns_sheet *sheet, size_t row, const char *column); /* or 0 */
bool ns_sheet_number(const ns_sheet *sheet, const char *key, double *value, ns_error *error);

#endif
