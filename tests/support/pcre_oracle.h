/* PCRE2 as the judge of patterns, and words for it to judge. */
#ifndef NS_TESTS_PCRE_ORACLE_H
#define NS_TESTS_PCRE_ORACLE_H

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include "base/random.h"
#include "nfasieve/memory.h"

/* `flags` are letters as after a pattern; Snort's are ignored. A - turns off the shortcuts
 * at the start of a match, which are fast but lose matches in odd patterns. NULL if PCRE2 rejects
 * the pattern. */
pcre2_code *oracle_compile(const char *pattern, size_t length, const char *flags);

enum { ORACLE_NO_MATCH = -1, ORACLE_GAVE_UP = -2 };

/* Where the first match at or after `from` ends, or one of the above. Sets *start unless NULL. */
long oracle_match(const pcre2_code *code, const uint8_t *subject, size_t length, size_t from,
                  size_t *start);

/* Writes a word that has a fair chance of matching, and returns its length. */
size_t likely_match(const char *pattern, size_t length, const char *flags, ns_random *random,
                    uint8_t *word, size_t room);

#endif
