/* From the wizard and the bindings of Snort 3.12, and the protocol detection of Suricata 6 to 8. */
#include "wire/services.h"

#include <string.h>

#include "base/words.h"
#include "wire/patterns.h"

/* More detectors can be set up, so a pattern that costs nothing is looked for on every port. */
#define BY_PORT(list) .ports = (list), .guard_odds = 1e-7

static const ns_wire_service services[] = {
    {"http http1 http2 http3", "http urilen uricontent js_data", .tcp = true, .ports = "80 8080",
     .greeting = NS_ANY_METHOD "|PRI \\* |.*[ \t](?i:HTTP/)\\d\\.\\d\r?\n",
     .reply = "\\s*(?i:HTTP/)",
     .file_guards = "http2 http-compression http-chunks mime utf-16 flash"},
    {"tls ssl", "tls ssl", .tcp = true, .ports = "443",
     .greeting =
         "\\x16\\x03|[\\x15\\x17]\\x03[\\0-\\x04]|[\\x80-\\x83].\\x01(?:\\0\\x02|\\x03[\\0-\\x03])",
     .guard_odds = 2e-2, .framing = NS_AFTER_RECORDS, .record = "[\\x14-\\x18]\\x03[\\0-\\x04]"},
    {"dns", "dns", .tcp = true, .udp = true, .ports = "53", .framing = NS_AFTER_RECORDS},
    {"smtp", "smtp email", .tcp = true, .ports = "25 587", .greeting = "\\s*(?i:HELO|EHLO|QUIT)",
     .reply = "\\s*220(?![^\n]*FTP)", .framing = NS_AFTER_LINES, .file_guards = "mime"},
    {"pop3", "pop3", .tcp = true, .ports = "110", .reply = "\\s*(?i:\\+OK|-ERR)",
     .framing = NS_AFTER_LINES, .file_guards = "mime"},
    {"imap", "", .tcp = true, .ports = "143", .greeting = "(?i:1 CAPABILITY)",
     .reply = "\\s*\\* (?i:OK|BYE|PREAUTH)", .framing = NS_AFTER_LINES, .file_guards = "mime"},
    {"ftp", "ftp. ftpbounce", .tcp = true, .ports = "21", .greeting = "(?i:USER |PASS |PORT |FEAT)",
     .reply = "\\s*220(?:(?![^\n]*SMTP)|[^\n]*(?i:FTP))", .framing = NS_AFTER_LINES},
    {"ftp-data", "ftpdata", .tcp = true, .ports = "20 1024:", .on_both_ports = true,
     .file_guards = ""},
    {"telnet", "", .tcp = true, .ports = "23", .greeting = "\\xff[\\xf0-\\xfe]", .guard_odds = 1e-4,
     .framing = NS_AFTER_LINES},
    {"ssh", "ssh", .tcp = true, .ports = "22", .greeting = "\\s*(?i:SSH-)", .guard_odds = 1e-7,
     .framing = NS_AFTER_LINES},
    {"sip", "sip", .tcp = true, .udp = true, .ports = "5060",
     .greeting = "\\s*(?i:SIP/|INVITE|CANCEL|BYE|REGISTER|PRACK|PUBLISH|REFER|INFO|MESSAGE)|"
                 "\\S+ \\S+ SIP/",
     .framing = NS_AFTER_LINES},
    {"smb netbios-ssn", "smb", .tcp = true, .ports = "139 445", .greeting = "....[\\xfd-\\xff]SMB",
     .framing = NS_AFTER_RECORDS},
    {"dcerpc", "dce", .tcp = true, .udp = true, .ports = "135 139 445",
     .greeting = "\\x05[\\0\\x01][\\0-\\x14].[\\0\\x01\\x10\\x11]|\\x04[\\0-\\x0a]..["
                 "\\0\\x01\\x10\\x11]\\0\\0|"
                 "....[\\xfd-\\xff]SMB|ncacn_http|RPC_CONNECT",
     .framing = NS_AFTER_RECORDS},
    {"snmp", "snmp", .udp = true, .ports = "161 162",
     .greeting = "\\x30(?:[\\0-\\x7f]|\\x81.|\\x82..)\\x02\\x01[\\0\\x01\\x03]"},
    {"nfs", "nfs", .tcp = true, .udp = true, .ports = "2049", .framing = NS_AFTER_RECORDS},
    {"quic", "quic", .udp = true, .ports = "80 443"},
    {"dhcp", "dhcp", .udp = true, BY_PORT("67 68")},
    {"tftp", "", .udp = true, BY_PORT("69")},
    {"kerberos krb5", "krb5", .tcp = true, .udp = true, BY_PORT("88")},
    {"sunrpc", "", .tcp = true, .udp = true, BY_PORT("111"), .framing = NS_AFTER_RECORDS},
    {"rdp", "", .tcp = true, BY_PORT("3389")},
    {"ssdp", "", .udp = true, BY_PORT("1900")},
    {"mysql", "", .tcp = true, BY_PORT("3306")},
    {"netbios-ns", "", .udp = true, BY_PORT("137")},
    {"netbios-dgm", "", .udp = true, BY_PORT("138")},
    {"wins", "", .tcp = true, .udp = true, BY_PORT("42")},
    {"nntp", "", .tcp = true, BY_PORT("119")},
    {"irc", "", .tcp = true, BY_PORT("6665 6666 6667 6668 6669 7000")},
};

const ns_wire_service *ns_wire_service_at(size_t index) {
    return index < NS_LENGTH(services) ? &services[index] : NULL;
}

const ns_wire_service *ns_wire_service_named(const char *name) {
    for (size_t i = 0; i < NS_LENGTH(services); i++)
        if (ns_is_listed(services[i].names, name))
            return &services[i];
    return NULL;
}

const ns_wire_service *ns_wire_service_of_keyword(const char *keyword) {
    for (size_t i = 0; i < NS_LENGTH(services); i++)
        for (const char *prefix = services[i].prefixes; *prefix; prefix += strspn(prefix, " ")) {
            size_t length = strcspn(prefix, " ");
            if (strncasecmp(keyword, prefix, length) == 0)
                return &services[i];
            prefix += length;
        }
    return NULL;
}
