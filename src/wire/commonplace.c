#include "wire/commonplace.h"

#include <pthread.h>

#include "nfasieve/memory.h"

static const char heads[] =
    "\n\n\nGET / HTTP/1.1\r\nHost: www.google.com\r\nConnection: keep-alive\r\nConnection: "
    "close\r\n"
    "User-Agent: Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) "
    "Chrome/1 Mobile Safari/537.36 Firefox/ Mozilla/4.0 (compatible; MSIE 8.0; Windows NT 6.1; "
    "Trident/ (Macintosh; Intel Mac OS X (Linux; Android (iPhone; CFNetwork/ Darwin/\r\n"
    "Accept: */*\r\nAccept: text/html,application/xhtml+xml,application/xml;q=0.9\r\n"
    "Accept-Encoding: gzip, deflate\r\nAccept-Language: en-US,en;q=0.5\r\nReferer: http://www. "
    "https://\r\nCookie: session id=\r\nCache-Control: no-cache, max-age=\r\nPragma: no-cache\r\n"
    "If-Modified-Since: If-None-Match: Authorization: Origin: \r\n\r\n\n\nPOST /index.php?id= "
    "HTTP/1.0\r\n"
    "Content-Type: application/x-www-form-urlencoded\r\nContent-Type: multipart/form-data; "
    "boundary=-----\r\nContent-Disposition: form-data; name=\"file\"; filename=\" attachment\r\n"
    "Content-Length: 0\r\n\r\n\n\nHTTP/1.1 200 OK\r\nServer: nginx Apache Microsoft-IIS/\r\nDate: "
    "GMT\r\n"
    "Content-Type: text/html; charset=utf-8\r\nContent-Type: image/jpeg image/png image/gif "
    "text/plain text/css application/json application/javascript application/octet-stream\r\n"
    "Last-Modified: ETag: \"Expires: Set-Cookie: ; path=/; domain=.Location: Accept-Ranges: "
    "bytes\r\n"
    "Transfer-Encoding: chunked\r\nContent-Encoding: gzip\r\nVary: .html .jpg .png .gif .css .json "
    ".com/ .net/ .org/";

static const char documents[] =
    "<!DOCTYPE html><html><head><title></title><meta name=\"content=\"<link rel=\"stylesheet\" "
    "href=\"http<script type=\"text/javascript\" src=\"</script><style></style></head><body>"
    "<div class=\"</div><span></span><a href=\"<img src=\" width=\" height=\"<form method=\"post\" "
    "action=\"<input type=\"hidden\" value=\"submit password email username login </form></body>"
    "</html><?xml version=\"1.0\" encoding=\"UTF-8\"?> xmlns: function(){return this.length; var "
    "document.getElementById(window.location prototype.typeof undefined null true false else if ("
    "for (    \t\t\t\t the and that with from your this for you are not ation data text name type "
    "\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff\xd8\xff\xe0\0\x10JFIF\0\x01\xff\xd8\xff\xe1 Exif\0\0GIF89a "
    "ftypmp42 ftypisom PK\x03\x04%PDF-1.";

static const char handshakes[] =
    "\n\n\n\x16\x03\x01\n\n\n\x16\x03\x03\n\n\n\x17\x03\x01\n\n\n\x17\x03\x03\n\n\n\0\0\0\n\n\n/"
    "\x14\x03\x03\0\x01\x01\x16\x03\x01\0\x04\x0e\0\0\0\0\0\0"
    "\x01"
    "\xff\xff\xff\xff\xa0\x03\x02\x01\x02\x02\x30\x0d\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x01\x0b"
    "\x05\0"
    "\x30\x0d\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x01\x01\x05\0\x03\x82\x01\x0f\0\x30\x82\x01\x0a"
    "\x02"
    "\x82\x01\x01\0\x02\x03\x01\0\x01\x06\x08\x2b\x06\x01\x05\x05\x07\x03\x01\x31\x0b\x30\x09\x06"
    "\x03"
    "\x55\x04\x06\x13\x02US\x31\x06\x03\x55\x04\x08\x06\x03\x55\x04\x07\x06\x03\x55\x04\x0a\x06\x03"
    "\x55"
    "\x04\x0b\x06\x03\x55\x04\x03 California San Francisco Mountain View Washington Redmond New "
    "York "
    "Google LLC Microsoft Corporation Amazon Apple Inc. Cloudflare, Inc. Limited DigiCert Inc "
    "www.digicert.com Let's Encrypt GlobalSign Root CA Secure Server Certification Authority Trust "
    "Domain Control Validated Validation *.www.\0\0\0\0\xffSMB\xfeSMB SIP/2.0\r\nVia: SIP/2.0/UDP "
    "\xa3\x0d\x30\x0b\x30\x09\x06\x03\x55\x1d\x13\x04\x02\x30\0\x06\x03\x55\x1d\x13\x01\x01\xff"
    "\x06\x03\x55\x1d\x0f\x01\x01\xff\x04\x04\x03\x02\x06\x03\x55\x1d\x11\x06\x03\x55\x1d\x0e\x04"
    "\x16";

static uint32_t runs[sizeof heads + sizeof documents + sizeof handshakes];
static size_t run_count;

static uint32_t folded(uint32_t run) {
    for (unsigned shift = 0; shift < 32; shift += 8)
        if ((run >> shift & 255) - 'A' <= 'Z' - 'A')
            run |= UINT32_C(32) << shift;
    return run;
}

static void add_runs(const char *text, size_t length) {
    uint32_t run = 0;
    for (size_t i = 0; i < length; i++) {
        run = run << 8 | (uint8_t)text[i];
        if (i + 1 >= NS_COMMONPLACE_RUN)
            runs[run_count++] = folded(run);
    }
}

static void list_runs(void) {
    add_runs(heads, sizeof heads - 1);
    add_runs(documents, sizeof documents - 1);
    add_runs(handshakes, sizeof handshakes - 1);
    run_count = ns_sort_unique(runs, run_count, sizeof *runs, ns_compare_uint32);
}

bool ns_is_commonplace(uint32_t run) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, list_runs);
    run = folded(run);
    return bsearch(&run, runs, run_count, sizeof *runs, ns_compare_uint32) != NULL;
}
