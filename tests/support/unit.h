/* Each file of tests/unit is one Check program; it ends with UNIT_TESTS(first, second, ...). */
#ifndef NS_TESTS_UNIT_H
#define NS_TESTS_UNIT_H

#include <check.h>

#include "nfasieve/memory.h"

int unit_run(const char *name, const TTest *const *tests, size_t count);

#define UNIT_TESTS(...)                                                                            \
    int main(void) {                                                                               \
        const TTest *const tests[] = {__VA_ARGS__};                                                \
        return unit_run(__FILE__, tests, NS_LENGTH(tests));                                        \
    }

#endif
