#include "rules/snort_keywords.h"

#include <string.h>

#include "rules/words.h"

static const char notes[] =
    "msg sid rev gid classtype reference metadata priority rem service flow target tag "
    "logto session resp react replace enable noalert alert prefilter requires soid";

static const char conditions[] =
    "flowbits flowint xbits hostbits threshold detection_filter flags ack seq window ttl tos id "
    "ipopts fragbits fragoffset ip_proto sameip geoip iprep itype icode icmp_id icmp_seq rpc "
    "stream_size stream_reassemble ssl_state ssl_version tls.version dce_iface dce_opnum "
    "dcerpc.iface dcerpc.opnum sip_method sip_stat_code app-layer-protocol app-layer-event "
    "decode-event stream-event appids file_type filestore filesize ftpbounce cvs urilen "
    "base64_decode dataset dns.opcode tcp.flags tcp.mss http_version_match http_num_headers";

static const char steps[] = "byte_jump byte_extract byte_math ber_data ber_skip";

static const char modifiers[] =
    "http_uri http_raw_uri http_header http_raw_header http_method http_cookie http_raw_cookie "
    "http_client_body http_server_body http_stat_code http_stat_msg http_user_agent http_host "
    "http_raw_host";

static const char plain_buffers[] =
    "file_data file.data dce_stub_data dcerpc.stub_data sip_header sip_body http_raw_body "
    "http_raw_request http_raw_status http_raw_trailer http_trailer http_version http_param "
    "http_true_ip http_request_line http_response_line http_protocol http_start http_accept "
    "http_accept_enc http_accept_lang http_connection http_content_len http_content_type "
    "http_referer http.uri http.uri.raw http.header http.header.raw http.method http.cookie "
    "http.request_body http.response_body http.stat_code http.stat_msg http.user_agent "
    "http.host.raw http.request_line http.response_line http.protocol http.start http.accept "
    "http.accept_enc http.accept_lang http.connection http.content_len http.content_type "
    "http.referer http.server http.location http.request_header http.response_header tls.sni "
    "tls_sni tls.certs ssh.proto ssh_proto ssh.software ssh_software sip.method sip.uri "
    "sip.request_line sip.response_line sip.stat_code sip.stat_msg sip.protocol snmp.community "
    "modbus_data url_decode";

static const char caseless_buffers[] =
    "http_host http.host to_lowercase to_uppercase header_lowercase";
static const char name_buffers[] =
    "dns_query dns.query dns.query.name dns.answer.name dns.queries.rrname";

/* So are all buffers that no list here names. */
static const char computed_buffers[] =
    "base64_data js_data vba_data http_header_names dnp3_data gtp_info";

static const char transforms[] =
    "to_lowercase to_uppercase header_lowercase url_decode dotprefix strip_whitespace "
    "compress_whitespace strip_pseudo_headers to_md5 to_sha1 to_sha256 pcrexform xor from_base64 "
    "domain tld luaxform";

ns_buffer_form ns_buffer_form_of(const char *keyword) {
    if (ns_is_listed(caseless_buffers, keyword))
        return NS_SHOWN_IN_ANY_CASE;
    if (ns_is_listed(name_buffers, keyword))
        return NS_SHOWN_AS_DNS_NAME;
    return ns_is_listed(modifiers, keyword) || ns_is_listed(plain_buffers, keyword)
               ? NS_SHOWN_AS_IS
               : NS_SHOWN_NEVER;
}

ns_keyword_role ns_keyword_role_of(const char *keyword) {
    static const struct {
        const char *keywords;
        ns_keyword_role role;
    } lists[] = {
        {notes, NS_KEYWORD_NOTE},           {conditions, NS_KEYWORD_CONDITION},
        {steps, NS_KEYWORD_STEP},           {"pkt_data raw_data", NS_KEYWORD_PAYLOAD},
        {modifiers, NS_KEYWORD_MODIFIER},   {transforms, NS_KEYWORD_TRANSFORM},
        {plain_buffers, NS_KEYWORD_BUFFER}, {caseless_buffers, NS_KEYWORD_BUFFER},
        {name_buffers, NS_KEYWORD_BUFFER},  {computed_buffers, NS_KEYWORD_BUFFER},
    };
    for (size_t i = 0; i < NS_LENGTH(lists); i++)
        if (ns_is_listed(lists[i].keywords, keyword))
            return lists[i].role;
    return NS_KEYWORD_OTHER;
}

bool ns_is_search(const char *keyword) {
    return ns_is_listed("content uricontent pcre", keyword);
}

bool ns_is_content_modifier(const char *keyword) {
    return ns_is_listed(
        "nocase offset depth distance within fast_pattern rawbytes startswith endswith hash length",
        keyword);
}
