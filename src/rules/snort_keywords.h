/* What each option of Snort 2, Snort 3 and Suricata means to a filter. */
#ifndef NS_RULES_SNORT_KEYWORDS_H
#define NS_RULES_SNORT_KEYWORDS_H

#include <stdbool.h>

typedef enum {
    NS_KEYWORD_OTHER,     /* has a reader of its own, or is unknown */
    NS_KEYWORD_NOTE,      /* asks nothing of the packet's own bytes */
    NS_KEYWORD_CONDITION, /* one that we cannot check; it leaves the cursor alone */
    NS_KEYWORD_STEP,      /* moves the cursor on by a distance that the packet gives */
    NS_KEYWORD_PAYLOAD,   /* selects the payload as the buffer */
    NS_KEYWORD_BUFFER,    /* selects a decoded buffer for the options after it */
    NS_KEYWORD_MODIFIER,  /* the same in Snort 3, but for the content before it in the others */
    NS_KEYWORD_TRANSFORM, /* rewrites the selected buffer */
} ns_keyword_role;

ns_keyword_role ns_keyword_role_of(const char *keyword);
bool ns_is_search(const char *keyword);
bool ns_is_content_modifier(const char *keyword);

/* How a buffer's bytes show in the packet, when nothing in them is encoded. */
typedef enum {
    NS_SHOWN_AS_IS,
    NS_SHOWN_IN_ANY_CASE,
    NS_SHOWN_AS_DNS_NAME, /* with lengths in place of dots */
    NS_SHOWN_NEVER,       /* the IDS computes them */
} ns_buffer_form;

ns_buffer_form ns_buffer_form_of(const char *keyword);

#endif
