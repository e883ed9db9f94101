/* The patterns in this folder's tables, compiled once each. They are PCRE, match from the first
 * byte, and a dot in them is any byte. */
#ifndef NS_WIRE_PATTERNS_H
#define NS_WIRE_PATTERNS_H

#include "base/interner.h"
#include "nfasieve/nfa.h"

/* Zero it to start. It owns the automata. */
typedef struct {
    ns_interner texts;
    NS_VECTOR(ns_nfa *) automata;
} ns_patterns;

const ns_nfa *ns_pattern(ns_patterns *patterns, const char *pcre);
/* The same, but it must match to the last byte too. */
const ns_nfa *ns_whole_pattern(ns_patterns *patterns, const char *pcre);
void ns_patterns_free(ns_patterns *patterns);

/* An HTTP/1 head that rules are matched in starts a segment with one of these lines. Guards see to
 * all others. */
#define NS_REQUEST_START "(?:GET|POST|HEAD|PUT|OPTIONS|DELETE) /"
#define NS_REQUEST_LINE NS_REQUEST_START "[!-~]* HTTP/1\\.[01]\r\n"
#define NS_RESPONSE_START "HTTP/1\\.[01] "
#define NS_STATUS_LINE NS_RESPONSE_START "\\d{3}(?: (?:[^\\0- ][^\r\n]*)?)?\r\n"

/* A body starts a segment, or follows its head. */
#define NS_BODY_START "(?:.*\n\r?\n)?"

/* What makes Snort or Suricata take a stream for HTTP. */
#define NS_ANY_METHOD                                                                              \
    "\\s*(?i:GET|PUT|POST|HEAD|TRACE|OPTIONS|CONNECT|DELETE|PATCH|B?PROP(?:FIND|PATCH)|MK[A-Z]{3," \
    "}|"                                                                                           \
    "B?(?:COPY|MOVE)|BDELETE|(?:UN)?(?:LOCK|LINK|BIND|CHECKOUT|SUBSCRIBE)|CHECKIN|UPDATE[A-Z]*|"   \
    "LABEL|REPORT|MERGE|INVALID|(?:VERSION|BASELINE)[-_]CONTROL|ORDERPATCH|ACL|REBIND|SEARCH|"     \
    "POLL|"                                                                                        \
    "NOTIFY|X_MS_ENUMATTS)[ \t]"

/* A TLS server name's extension, up to the low byte of the name's length. */
#define NS_SMALL_LENGTH "(?:\\0[^\\0]|\\x01[\\0-\\x04])"
#define NS_NAME_EXTENSION ".*\\0\\0" NS_SMALL_LENGTH NS_SMALL_LENGTH "\\0\\0"
/* What is left of that, and of the low byte, at the start of a segment or of a record. */
#define NS_CUT_NAME_EXTENSION                                                                      \
    "(?:.*\\x16\\x03[\\0-\\x04]..)?"                                                               \
    "(?:(?:(?:(?:(?:(?:(?:\\0?[\\0\\x01])?.)?[\\0\\x01])?.)?\\0)?\\0)?[^\\0])?"
/* These are taken to go on a server name. The other bytes start the types of extensions. */
#define NS_NAME_GOES_ON "-.0-24-9a-ik-tv-y"

#endif
