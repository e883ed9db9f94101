#include "support/talk/rule.h"

#include <ctype.h>
#include <string.h>

#include "base/text.h"
#include "support/talk/regex.h"

/* With underscores for Suricata's dots. */
static const char *const field_names[TALK_FIELDS] = {
    [TALK_PAYLOAD] = " pkt_data raw_data ",
    [TALK_METHOD] = " http_method ",
    [TALK_URI] = " http_uri ",
    [TALK_RAW_URI] = " http_raw_uri http_uri_raw ",
    [TALK_REQUEST_LINE] = " http_request_line http_raw_request ",
    [TALK_REQUEST_BODY] = " http_client_body http_request_body ",
    [TALK_HOST] = " http_host http_host_raw http_raw_host ",
    [TALK_USER_AGENT] = " http_user_agent ",
    [TALK_REFERER] = " http_referer ",
    [TALK_ACCEPT] = " http_accept ",
    [TALK_ACCEPT_ENCODING] = " http_accept_enc ",
    [TALK_ACCEPT_LANGUAGE] = " http_accept_lang ",
    [TALK_CONNECTION] = " http_connection ",
    [TALK_CONTENT_TYPE] = " http_content_type ",
    [TALK_CONTENT_LENGTH] = " http_content_len ",
    [TALK_COOKIE] = " http_cookie http_raw_cookie ",
    [TALK_HEADERS] = " http_header ",
    [TALK_RAW_HEADERS] = " http_raw_header http_header_raw ",
    [TALK_HEADER_NAMES] = " http_header_names ",
    [TALK_START] = " http_start ",
    [TALK_VERSION] = " http_protocol http_version ",
    [TALK_FILE] = " file_data ",
    [TALK_SERVER] = " http_server ",
    [TALK_LOCATION] = " http_location ",
    [TALK_STATUS_CODE] = " http_stat_code ",
    [TALK_STATUS_TEXT] = " http_stat_msg ",
    [TALK_STATUS_LINE] = " http_response_line http_raw_status ",
    [TALK_RESPONSE_BODY] = " http_response_body http_server_body ",
    [TALK_DNS_NAME] = " dns_query ",
    [TALK_SERVER_NAME] = " tls_sni ",
    [TALK_SUBJECT] = " tls_cert_subject ",
    [TALK_ISSUER] = " tls_cert_issuer ",
    [TALK_SERIAL] = " tls_cert_serial ",
    [TALK_CERTIFICATE] = " tls_certs ",
};

typedef struct {
    talk_rule *rule;
    bool snort3;
    talk_field field;
    const char *refusal;
} reader;

static bool is_one_of(const char *word, const char *list) {
    char *spaced = ns_format(" %s ", word);
    bool found = strstr(list, spaced) != NULL;
    free(spaced);
    return found;
}

static talk_test *last_test(const reader *in) {
    static talk_test none;
    return in->rule->tests.count > 0 ? &in->rule->tests.at[in->rule->tests.count - 1] : &none;
}

static void modify_content(talk_test *test, const char *name, const char *value) {
    long number = strtol(value, NULL, 10);
    test->nocase |= strcmp(name, "nocase") == 0;
    test->at_end |= strcmp(name, "endswith") == 0;
    test->relative |= is_one_of(name, " distance within ");
    if (is_one_of(name, " offset distance "))
        test->skip = number;
    if (is_one_of(name, " depth within "))
        test->window = number;
    if (strcmp(name, "startswith") == 0)
        test->window = (long)test->bytes.count;
}

static void read_content(reader *in, char *value) {
    talk_test test = {.field = in->field, .negated = *value == '!'};
    char *at = value + strcspn(value, "\"");
    bool hex = false;
    for (at += *at != 0; *at && *at != '"'; at++) {
        if (*at == '|') {
            hex = !hex;
        } else if (!hex) {
            at += *at == '\\' && at[1];
            talk_put(&test.bytes, at, 1);
        } else if (isxdigit((unsigned char)at[0]) && isxdigit((unsigned char)at[1])) {
            talk_put_number(&test.bytes, strtoul((char[]){at[0], at[1], 0}, NULL, 16), 1);
            at++;
        }
    }
    for (char *option, *name; (option = strsep(&at, ","));)
        if ((name = ns_next_word(&option)))
            modify_content(&test, name, option ? option : "");
    if (test.bytes.count > 0)
        NS_PUSH(in->rule->tests, test);
}

static void read_pcre(reader *in, char *value) {
    static const char letters[] = "UIPQHDMCSYVW";
    static const talk_field fields[] = {TALK_URI,           TALK_RAW_URI,    TALK_REQUEST_BODY,
                                        TALK_RESPONSE_BODY, TALK_HEADERS,    TALK_RAW_HEADERS,
                                        TALK_METHOD,        TALK_COOKIE,     TALK_STATUS_CODE,
                                        TALK_STATUS_TEXT,   TALK_USER_AGENT, TALK_HOST};
    char *start = strchr(value, '/'), *flags = strrchr(value, '/');
    if (start == flags)
        return;
    talk_test test = {.field = in->field, .negated = *value == '!', .relative = strchr(flags, 'R')};
    for (const char *flag = flags; *flag; flag++)
        if (strchr(letters, *flag))
            test.field = fields[strchr(letters, *flag) - letters];
    talk_put(&test.bytes, start + 1, (size_t)(flags - start - 1));
    if (!(test.regex = talk_regex_compile(&test.bytes, flags)))
        in->refusal = "a pcre that PCRE2 rejects";
    NS_PUSH(in->rule->tests, test);
}

/* A test of a binary number becomes a content that passes it. */
static void read_byte_test(reader *in, char *value) {
    bool little = strstr(value, "little"), relative = strstr(value, "relative");
    if (strstr(value, "string"))
        return;
    char *parts[4];
    for (size_t i = 0; i < NS_LENGTH(parts); i++)
        parts[i] = value ? ns_trim(strsep(&value, ",")) : "";
    size_t width = strtoul(parts[0], NULL, 10);
    uint64_t number = strtoull(parts[2], NULL, 0);
    if (width < 1 || width > 8)
        return;
    if (parts[1][0] == '!' && parts[1][1] == '&')
        return;
    number += is_one_of(parts[1], " > ! != ^ ");
    number -= strcmp(parts[1], "<") == 0;
    talk_test test = {.field = in->field,
                      .relative = relative,
                      .keeps_cursor = true,
                      .skip = strtol(parts[3], NULL, 0),
                      .window = (long)width};
    talk_put_number(&test.bytes, little ? __builtin_bswap64(number) >> (64 - 8 * width) : number,
                    width);
    NS_PUSH(in->rule->tests, test);
}

static void read_size(talk_buffer *buffer, const char *value) {
    char *rest;
    size_t first = strtoul(value + strspn(value, "<>= "), &rest, 10);
    buffer->used = true;
    if (strstr(rest, "<")) {
        buffer->shortest = first + 1;
        buffer->longest = strtoul(rest + strspn(rest, "<>= "), NULL, 10) - 1;
        return;
    }
    if (*value != '<')
        buffer->shortest = first + (*value == '>');
    if (*value != '>')
        buffer->longest = first - (*value == '<');
}

static void read_isdataat(reader *in, const char *value) {
    bool negated = *value == '!', relative = strstr(value, "relative");
    long count = strtol(value + negated, NULL, 10);
    if (negated && relative) {
        last_test(in)->at_end = true;
    } else if (negated) {
        in->rule->buffers[in->field].longest = (size_t)count;
    } else {
        talk_test room = {.field = in->field, .relative = relative, .keeps_cursor = true};
        room.skip = count + 1;
        NS_PUSH(in->rule->tests, room);
    }
}

static bool select_buffer(reader *in, char *name, const char *value) {
    bool modifies = !in->snort3 && is_one_of(name, " http_uri http_raw_uri http_method http_header "
                                                   "http_raw_header http_cookie http_client_body "
                                                   "http_server_body http_user_agent http_host "
                                                   "http_raw_host http_stat_code http_stat_msg ");
    for (char *dot; (dot = strchr(name, '.'));)
        *dot = '_';
    talk_field field = TALK_PAYLOAD;
    while (field < TALK_FIELDS && !is_one_of(name, field_names[field]))
        field++;
    if (field == TALK_FIELDS)
        return false;
    if (field == TALK_HEADERS && *value)
        field = strcasestr(value, "user-agent") ? TALK_USER_AGENT
                : strcasestr(value, "referer")  ? TALK_REFERER
                : strcasestr(value, "host")     ? TALK_HOST
                                                : TALK_HEADERS;
    *(modifies ? &last_test(in)->field : &in->field) = field;
    return true;
}

static void read_option(reader *in, char *name, char *value) {
    talk_rule *rule = in->rule;
    if (strcmp(name, "content") == 0)
        read_content(in, value);
    else if (strcmp(name, "pcre") == 0)
        read_pcre(in, value);
    else if (strcmp(name, "byte_test") == 0)
        read_byte_test(in, value);
    else if (strcmp(name, "isdataat") == 0)
        read_isdataat(in, value);
    else if (is_one_of(name, " nocase offset depth distance within startswith endswith "))
        modify_content(last_test(in), name, value);
    else if (is_one_of(name, " bsize bufferlen ") && !strstr(value, "relative"))
        read_size(&rule->buffers[in->field], value);
    else if (is_one_of(name, " dsize urilen "))
        read_size(&rule->buffers[name[0] == 'd' ? TALK_PAYLOAD : TALK_URI], value);
    else if (strcmp(name, "dotprefix") == 0)
        rule->buffers[in->field].dot_prefix = true;
    else if (strcmp(name, "sid") == 0)
        rule->sid = (uint32_t)strtoul(value, NULL, 10);
    else if (strcmp(name, "flow") == 0)
        rule->from_server = strstr(value, "to_client") || strstr(value, "from_server");
    else if (strcmp(name, "service") == 0 && strstr(value, "http"))
        rule->by_service = true;
    else if (strcmp(name, "noalert") == 0 ||
             (strcmp(name, "flowbits") == 0 && strstr(value, "noalert")))
        in->refusal = "it never alerts";
    else if (is_one_of(name, " flowbits xbits ") && ns_starts_with(value, "isset"))
        in->refusal = "it needs another rule's bit";
    else if (!select_buffer(in, name, value) && !*value &&
             !is_one_of(name, " fast_pattern rawbytes to_lowercase url_decode "))
        in->refusal = "a buffer that the maker does not know";
}

static void read_options(reader *in, char *at) {
    for (char *start = at; *at; at++) {
        if (*at == '\\' && at[1])
            at++;
        else if (*at == '"')
            for (; at[1] && *++at != '"';)
                at += *at == '\\' && at[1];
        else if (*at == ';') {
            *at = '\0';
            char *name = ns_trim(strsep(&start, ":"));
            read_option(in, name, start ? ns_trim(start) : "");
            start = at + 1;
        }
    }
}

static void settle_protocol(talk_rule *rule, const char *name) {
    for (size_t i = 0; i < rule->tests.count; i++)
        rule->buffers[rule->tests.at[i].field].used = true;
    rule->protocol = strcmp(name, "http") == 0 ? TALK_HTTP : TALK_RAW;
    for (talk_field field = TALK_METHOD; field < TALK_FIELDS; field++) {
        if (!rule->buffers[field].used)
            continue;
        rule->protocol = field < TALK_DNS_NAME    ? TALK_HTTP
                         : field == TALK_DNS_NAME ? TALK_DNS
                                                  : TALK_TLS;
        rule->from_server |=
            (field >= TALK_SERVER && field < TALK_DNS_NAME) || field >= TALK_SUBJECT;
    }
    rule->by_service |= is_one_of(name, " http tls dns ");
    rule->udp = strcmp(name, "udp") == 0;
    rule->either_transport = is_one_of(name, " dns ip ");
}

const char *talk_read_rule(talk_rule *rule, const char *line, bool snort3) {
    *rule = (talk_rule){.text = ns_copy_string(line)};
    for (size_t i = 0; i < TALK_FIELDS; i++)
        rule->buffers[i].longest = SIZE_MAX;
    char *options = rule->text, *header = strsep(&options, "(");
    const char *words[7];
    for (size_t i = 0; i < NS_LENGTH(words); i++)
        words[i] = (words[i] = ns_next_word(&header)) ? words[i] : "any";
    if (!options || strcmp(words[0], "alert") != 0)
        return "no alert rule";
    rule->source = (talk_end){words[2], words[3]};
    rule->target = (talk_end){words[5], words[6]};
    reader in = {.rule = rule, .snort3 = snort3};
    read_options(&in, options);
    settle_protocol(rule, words[1]);
    return strcmp(words[1], "icmp") == 0 ? "neither TCP nor UDP" : in.refusal;
}

void talk_free_rule(talk_rule *rule) {
    for (size_t i = 0; i < rule->tests.count; i++) {
        talk_free(&rule->tests.at[i].bytes);
        talk_regex_free(rule->tests.at[i].regex);
    }
    free(rule->tests.at);
    free(rule->text);
}
