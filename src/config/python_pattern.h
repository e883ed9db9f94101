/* The regular expressions of disable.conf, which are Python's. */
#ifndef NS_CONFIG_PYTHON_PATTERN_H
#define NS_CONFIG_PYTHON_PATTERN_H

#include "nfasieve/nfa.h"

/* An automaton that finds the pattern anywhere, in any case. To match more than Python would is to
 * disable a rule that the IDS runs, so this fails, naming no file, unless it is exact. */
ns_nfa *ns_compile_python_pattern(const char *pattern, ns_error *error);

#endif
