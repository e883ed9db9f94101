#include "nfasieve/error.h"

#include <stdarg.h>
#include <stdio.h>

void ns_error_set(ns_error *error, const char *file, size_t line, const char *format, ...) {
    /* Built aside, because an argument may be the message that is being wrapped. */
    ns_error fresh = {{0}};
    int used = 0;
    if (file && line)
        used = snprintf(fresh.message, sizeof fresh.message, "%.500s:%zu: ", file, line);
    else if (file)
        used = snprintf(fresh.message, sizeof fresh.message, "%.500s: ", file);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message + used, sizeof fresh.message - (size_t)used, format, arguments);
    va_end(arguments);
    *error = fresh;
}
