/* The input is read as a capture file, and then as a link type and one frame. */
#include <sys/mman.h>
#include <unistd.h>

#include "nfasieve/capture.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

static bool lies_in(const ns_payload *payload, const ns_frame *frame) {
    return payload->bytes >= frame->bytes &&
           payload->bytes + payload->length <= frame->bytes + frame->length;
}

/* Decodes a copy of just the right size, so that ASan sees any overrun. */
static void decode(ns_frame frame) {
    uint8_t *copy = ns_duplicate(frame.bytes, frame.length, 1);
    frame.bytes = copy;
    for (int open_udp_tunnels = 0; open_udp_tunnels < 2; open_udp_tunnels++) {
        ns_frame_decode(&frame, open_udp_tunnels);
        ns_payload payload = frame.payload, outer[NS_MAX_OUTER_PAYLOADS];
        size_t outer_count = ns_frame_outer_payloads(&frame, outer);
        bool inside = lies_in(&payload, &frame) && frame.inside_ip == (outer_count > 0);
        while (outer_count > 0)
            inside &= lies_in(&outer[--outer_count], &frame);
        if (frame.knows != NS_KNOWS_NOTHING)
            inside &= frame.ip_offset + (payload.header[NS_FIELD_IP_BITS] & NS_IP_V6 ? 40 : 20) <=
                      frame.length;
        if (frame.closed_tunnel && !ns_frame_is_unchecked(&frame))
            abort();
        if (!inside || (frame.kind == NS_FRAME_PAYLOAD && payload.length == 0) ||
            (frame.kind == NS_FRAME_EMPTY && payload.length > 0))
            abort();
    }
    free(copy);
}

static void ignore(const char *warning) {
    (void)warning;
}

static void read_as_file(const uint8_t *bytes, size_t length) {
    int descriptor = memfd_create("capture", 0);
    if (descriptor < 0 || write(descriptor, bytes, length) != (ssize_t)length)
        abort();
    char *path = ns_format("/dev/fd/%d", descriptor);
    ns_error error;
    ns_capture *capture = ns_capture_open((const char *const *)&path, 1, NULL, &error);
    if (!capture)
        abort();
    ns_capture_on_warning(capture, ignore);
    ns_capture_add_tunnel_port(capture, 40001);
    for (ns_frame frame; ns_capture_next(capture, &frame, &error) > 0;)
        decode(frame);
    ns_capture_close(capture);
    free(path);
    close(descriptor);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    read_as_file(bytes, length);
    if (length >= 2)
        decode((ns_frame){.bytes = bytes + 2,
                          .length = (uint32_t)length - 2,
                          .wire_length = (uint32_t)length - (bytes[0] & 2),
                          .link_type = (bytes[0] & 1) << 8 | bytes[1]});
    return 0;
}
