/* The input is an alert log. Compared with itself, it must lose nothing. */
#include <sys/mman.h>
#include <unistd.h>

#include "audit/compare.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    int descriptor = memfd_create("log", 0);
    if (descriptor < 0 || write(descriptor, bytes, length) != (ssize_t)length)
        abort();
    char *path = ns_format("/dev/fd/%d", descriptor);
    ns_comparison comparison;
    ns_error error;
    if (ns_compare_logs(&comparison, path, path, &(ns_csv_layout){0}, &error))
        for (size_t i = 0; i < comparison.alerts.count; i++) {
            if (comparison.alerts.at[i].whole != comparison.alerts.at[i].filtered)
                abort();
            free(ns_endpoint_text(&comparison.alerts.at[i].first.source));
        }
    ns_comparison_free(&comparison);
    free(path);
    close(descriptor);
    return 0;
}
