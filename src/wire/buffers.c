/* The first row that has the name and the engine counts. tests/unit/wire.c needs an example for
 * each. */
#include "wire/buffers.h"

#include "base/words.h"
#include "wire/patterns.h"

#define SNORTS (NS_SNORT2 | NS_SNORT3)
#define URI .before = "[A-Z]+ ", .alphabet = "[!-~]", .after = " "
#define FIRST_LINE .before = "", .alphabet = "[^\r\n]", .after = "\r"
#define HEADERS .before = "[^\n]*\n"
#define CERTIFICATE "\\x30\\x82..\\x30[\\x81\\x82].{1,2}(?:\\xa0\\x03\\x02\\x01.)?\\x02"

static const ns_wire_buffer buffers[] = {
    {"http.uri http_uri http.uri.normalized", NS_IN_REQUEST, URI, .escapes = true,
     .guards = "http-path"},
    {"http.uri.raw http_raw_uri", NS_IN_REQUEST, URI},
    {"http.method http_method", NS_IN_REQUEST, .before = "", .alphabet = "[A-Z]", .after = " ",
     .guards = "http-method", .least_odds = 0.1},
    {"http.request_line http_request_line http_raw_request", NS_IN_REQUEST, FIRST_LINE,
     .guards = "http-method"},
    {"http.host http_host", NS_IN_REQUEST, .header = "Host", .after = "\\.*[:\r \t]",
     .spell = ns_spelt_in_any_case},
    {"http.host.raw http_raw_host", NS_IN_REQUEST, .header = "Host"},
    {"http.user_agent http_user_agent", NS_IN_REQUEST, .header = "User-Agent", .least_odds = 1e-6},
    {"http.referer http_referer", NS_IN_REQUEST, .header = "Referer"},
    {"http.accept http_accept", NS_IN_REQUEST, .header = "Accept", .least_odds = 1e-2},
    {"http.accept_enc http_accept_enc", NS_IN_REQUEST, .header = "Accept-Encoding",
     .least_odds = 1e-2},
    {"http.accept_lang http_accept_lang", NS_IN_REQUEST, .header = "Accept-Language",
     .least_odds = 1e-2},

    {"http.stat_code http_stat_code", NS_IN_RESPONSE, .before = NS_RESPONSE_START,
     .alphabet = "\\d", .after = "[ \r]", .least_odds = 0.1},
    {"http.stat_msg http_stat_msg", NS_IN_RESPONSE, .before = NS_RESPONSE_START "... ?",
     .alphabet = "[^\r\n]", .after = "\r", .least_odds = 1e-3},
    {"http.response_line http_response_line http_raw_status", NS_IN_RESPONSE, FIRST_LINE,
     .least_odds = 1e-3},
    {"http.server", NS_IN_RESPONSE, .header = "Server", .least_odds = 1e-3},
    {"http.location", NS_IN_RESPONSE, .header = "Location"},

    {"http.connection http_connection", NS_IN_EITHER_HEAD, .header = "Connection",
     .least_odds = 0.1},
    {"http.content_len http_content_len", NS_IN_EITHER_HEAD, .header = "Content-Length",
     .least_odds = 1e-3},
    {"http.content_type http_content_type", NS_IN_EITHER_HEAD, .header = "Content-Type",
     .least_odds = 1e-2},
    {"http.header_names http_header_names", NS_IN_EITHER_HEAD, .before = "[^\r]*",
     .spell = ns_spelt_as_header_lines, .guards = "http-chunks", .least_odds = 1e-3},
    {"http_header", NS_IN_EITHER_HEAD, NS_SNORT3, HEADERS, .escapes = true, .least_odds = 1e-6},
    {"http_raw_header", NS_IN_EITHER_HEAD, NS_SNORT3, HEADERS, .least_odds = 1e-6},
    {"http_header http_cookie", NS_IN_EITHER_HEAD, SNORTS, .escapes = true, .in_lines = true,
     .least_odds = 1e-6},
    {"http.header http_header http.header.raw http_raw_header http.start http_start http.cookie "
     "http_cookie http_raw_cookie",
     NS_IN_EITHER_HEAD, .in_lines = true, .guards = "http-chunks", .least_odds = 1e-6},
    {"http.request_header", NS_IN_REQUEST, .in_lines = true, .guards = "http-chunks",
     .least_odds = 1e-6},
    {"http.response_header", NS_IN_RESPONSE, .in_lines = true, .guards = "http-chunks",
     .least_odds = 1e-6},

    {"http_client_body", NS_IN_REQUEST_BODY, SNORTS, .escapes = true, .guards = "utf-16"},
    {"http.request_body http_client_body http_raw_client_body", .place = NS_IN_REQUEST_BODY},
    {"http.response_body http_server_body", NS_IN_RESPONSE_BODY, .guards = "flash"},
    {"file.data file_data", .place = NS_IN_FILE},

    {"dns.query dns_query dns.query.name dns.queries.rrname", NS_IN_QUESTION, .service = "dns",
     .before = "....\\0\\x01.{6}[\\x01-\\x3f]?", .after = "\\0", .spell = ns_spelt_as_labels,
     .guards = "dns-questions dns-compression dns-over-tcp"},

    {"tls.sni tls_sni", NS_IN_HELLO, .before = NS_NAME_EXTENSION "[^\\0]|" NS_CUT_NAME_EXTENSION,
     .alphabet = "[!-~]", .after = "[^" NS_NAME_GOES_ON "]|\\z", .guards = "tls-name"},
    {"tls.cert_subject tls_cert_subject tls.cert_issuer tls_cert_issuer", NS_IN_SERVICE,
     .service = "tls", .after = "\\x30", .spell = ns_spelt_as_der_name, .in_records = true},
    {"tls.cert_serial tls_cert_serial", NS_IN_SERVICE, .service = "tls", .spell = ns_spelt_as_bytes,
     .in_records = true},
    {"tls.certs tls.subjectaltname", NS_IN_SERVICE, .service = "tls", .in_records = true},
    {"tls.cert_fingerprint tls_cert_fingerprint", NS_IN_SERVICE, .service = "tls",
     .before = ".*" CERTIFICATE, .in_records = true, .computed = true},
    {"ja3.hash ja3_hash ja3.string ja3_string ja4.hash ja4_hash", NS_IN_SERVICE, .service = "tls",
     .before = "\\x16\\x03...\\x01", .computed = true},
    {"ja3s.hash ja3s.string", NS_IN_SERVICE, .service = "tls", .before = "\\x16\\x03...\\x02",
     .computed = true},

    {"ssh.proto ssh_proto ssh.software ssh_software", NS_IN_SERVICE, .service = "ssh"},
    {"sip_header sip_body sip.method sip.uri sip.request_line sip.response_line sip.stat_code "
     "sip.stat_msg sip.protocol",
     NS_IN_SERVICE, .service = "sip"},
    {"snmp.community", NS_IN_SERVICE, .service = "snmp"},
};

const ns_wire_buffer *ns_wire_buffer_at(size_t index) {
    return index < NS_LENGTH(buffers) ? &buffers[index] : NULL;
}

const ns_wire_buffer *ns_wire_buffer_named(const char *name, ns_engine engine) {
    for (size_t i = 0; i < NS_LENGTH(buffers); i++)
        if ((!buffers[i].engines || buffers[i].engines & engine) &&
            ns_is_listed(buffers[i].names, name))
            return &buffers[i];
    return NULL;
}
