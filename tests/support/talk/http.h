/* An HTTP message: made from the witnesses, then encoded, then written in one version or the other.
 */
#ifndef NS_TESTS_TALK_HTTP_H
#define NS_TESTS_TALK_HTTP_H

#include "support/talk/script.h"

typedef struct {
    talk_bytes name, value; /* a line that is no header has it all in `name`, and no value */
    talk_field origin;      /* the buffer that it came from; TALK_FIELDS if the rule tests none */
} talk_header;

typedef struct {
    bool is_response;
    talk_bytes line[3]; /* method, URI and version; or version, code and text */
    NS_VECTOR(talk_header) headers;
    talk_bytes body;
} talk_http;

talk_header *talk_find_header(const talk_http *message, const char *name);
void talk_add_header(talk_http *message, const char *name, const char *value);

/* Applies the script's ways to the URI, the headers and the body. */
void talk_encode_http(talk_script *script, talk_http *message);
void talk_write_http1(talk_script *script, unsigned ways, const talk_http *message,
                      talk_bytes *out);
void talk_write_http2(const talk_http *message, talk_bytes *out);

#endif
