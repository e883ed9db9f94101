#include "audit/alert.h"

#include <arpa/inet.h>
#include <ctype.h>
#include <string.h>

#include "base/text.h"

static const uint8_t mapped_prefix[12] = {[10] = 0xff, 0xff};

ns_endpoint_pair ns_pair_endpoints(const ns_endpoint *one, const ns_endpoint *other) {
    return memcmp(one, other, sizeof *one) <= 0 ? (ns_endpoint_pair){*one, *other}
                                                : (ns_endpoint_pair){*other, *one};
}

bool ns_endpoint_has_address(const ns_endpoint *endpoint) {
    return memcmp(endpoint->address, &in6addr_any, sizeof endpoint->address) != 0;
}

char *ns_endpoint_text(const ns_endpoint *endpoint) {
    char address[INET6_ADDRSTRLEN] = "";
    bool ipv4 = memcmp(endpoint->address, mapped_prefix, sizeof mapped_prefix) == 0;
    if (ipv4)
        inet_ntop(AF_INET, endpoint->address + sizeof mapped_prefix, address, sizeof address);
    else if (ns_endpoint_has_address(endpoint) || endpoint->port != 0)
        inet_ntop(AF_INET6, endpoint->address, address, sizeof address);
    if (endpoint->port == 0)
        return ns_copy_string(address);
    return ns_format(ipv4 ? "%s:%u" : "[%s]:%u", address, endpoint->port);
}

static bool set_address(ns_endpoint *endpoint, const char *text) {
    if (!*text)
        return true;
    memcpy(endpoint->address, mapped_prefix, sizeof mapped_prefix);
    return inet_pton(AF_INET, text, endpoint->address + sizeof mapped_prefix) == 1 ||
           inet_pton(AF_INET6, text, endpoint->address) == 1;
}

static bool set_port(ns_endpoint *endpoint, const char *text) {
    uint64_t port = 0;
    if (*text && (!ns_parse_unsigned(text, &port) || port > UINT16_MAX))
        return false;
    endpoint->port = (uint16_t)port;
    return true;
}

/* Snort puts no brackets round an IPv6 address, but always writes a port. */
static bool set_endpoint(ns_endpoint *endpoint, const char *text) {
    const char *colon = strrchr(text, ':');
    if (!colon)
        return false;
    char *address = ns_copy_span(text, (size_t)(colon - text));
    bool ok = set_address(endpoint, address) && set_port(endpoint, colon + 1);
    free(address);
    return ok;
}

static bool set_id(uint32_t *id, const char *text) {
    uint64_t value = 0;
    if (!ns_parse_unsigned(text, &value) || value > UINT32_MAX)
        return false;
    *id = (uint32_t)value;
    return true;
}

static bool set_rule(ns_alert *alert, const char *text) {
    char *copy = ns_copy_string(text), *rest = copy;
    const char *gid = strsep(&rest, ":"), *sid = strsep(&rest, ":");
    uint32_t revision;
    bool ok =
        rest && set_id(&alert->gid, gid) && set_id(&alert->sid, sid) && set_id(&revision, rest);
    free(copy);
    return ok;
}

static bool set_protocol(ns_alert *alert, const char *text) {
    memset(alert->protocol, 0, sizeof alert->protocol);
    for (size_t i = 0; text[i] && i + 1 < sizeof alert->protocol; i++)
        alert->protocol[i] = (char)tolower((unsigned char)text[i]);
    return true;
}

static bool set_field(ns_alert *alert, const char *field, const char *value) {
    if (ns_starts_with(field, "src_") || ns_starts_with(field, "dst_")) {
        ns_endpoint *endpoint = field[0] == 's' ? &alert->source : &alert->target;
        return strcmp(field + 4, "ap") == 0     ? set_endpoint(endpoint, value)
               : strcmp(field + 4, "addr") == 0 ? set_address(endpoint, value)
               : strcmp(field + 4, "port") == 0 ? set_port(endpoint, value)
                                                : true;
    }
    if (strcmp(field, "msg") == 0)
        alert->message = value;
    if (strcmp(field, "timestamp") == 0 || (strcmp(field, "seconds") == 0 && !*alert->time))
        alert->time = value;
    return strcmp(field, "rule") == 0      ? set_rule(alert, value)
           : strcmp(field, "gid") == 0     ? set_id(&alert->gid, value)
           : strcmp(field, "sid") == 0     ? set_id(&alert->sid, value)
           : strcmp(field, "proto") == 0   ? set_protocol(alert, value)
           : strcmp(field, "pkt_num") == 0 ? ns_parse_unsigned(value, &alert->frame)
                                           : true;
}

bool ns_alert_set(ns_alert *alert, const char *field, const char *value, ns_error *error) {
    return set_field(alert, field, value) || NS_FAIL(error, "'%.60s' is no valid %s", value, field);
}

bool ns_is_snort_field(const char *name) {
    static const char names[] =
        " action app_id b64_data class client_bytes client_pkts dir dst_addr dst_ap dst_port"
        " eth_dst eth_len eth_src eth_type flowstart_time geneve_vni gid icmp_code icmp_id icmp_seq"
        " icmp_type iface ip_id ip_len mpls msg pkt_gen pkt_len pkt_num priority proto rev rule"
        " seconds server_bytes server_pkts service sgt sid src_addr src_ap src_port target tcp_ack"
        " tcp_flags tcp_len tcp_seq tcp_win timestamp tos ttl udp_len vlan ";
    char *word = ns_format(" %s ", name);
    bool known = !strchr(name, ' ') && strstr(names, word);
    free(word);
    return known;
}
