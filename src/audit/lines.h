/* A log, line by line. Logs outgrow memory and are often compressed, so this cannot be ns_text. */
#ifndef NS_AUDIT_LINES_H
#define NS_AUDIT_LINES_H

#include "nfasieve/memory.h"

/* `line` is trimmed, not empty, and may be changed. File and line are put before the error. */
typedef bool ns_line_visitor(void *context, char *line, ns_error *error);

/* Of UTF-16, only ASCII is kept; other characters become question marks. */
bool ns_each_log_line(const char *path, ns_line_visitor *visit, void *context, ns_error *error);

#endif
