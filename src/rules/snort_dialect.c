#include "rules/snort_dialect.h"

#include <string.h>

#include "rules/snort_keywords.h"
#include "rules/words.h"

ns_dialect ns_snort_dialect(const ns_snort_rule *fields) {
    bool snort3 = !fields->ports[0], older = false, content_before = false, unused_buffer = false;
    for (size_t i = 0; i < fields->options.count; i++) {
        const ns_snort_option *option = &fields->options.at[i];
        bool content = ns_is_listed("content", option->keyword);
        bool buffer = strncasecmp(option->keyword, "http_", 5) == 0 &&
                      ns_keyword_role_of(option->keyword) == NS_KEYWORD_MODIFIER;
        snort3 |= ns_is_listed("service bufferlen", option->keyword) ||
                  ((content || buffer) && *option->value) || (buffer && !content_before);
        older |=
            ns_is_content_modifier(option->keyword) || ns_is_listed("uricontent", option->keyword);
        content_before |= content;
        unused_buffer = buffer || (unused_buffer && !ns_is_search(option->keyword) &&
                                   !ns_is_listed("byte_test isdataat", option->keyword));
    }
    older |= unused_buffer && !snort3;
    return (ns_dialect){.older = older || !snort3, .snort3 = snort3 || !older};
}
