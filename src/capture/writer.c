/* A file starts in the plainest format, and is written again in a richer one if a frame needs it.
 */
#include <string.h>

#include "base/output.h"
#include "capture/records.h"

typedef enum { PCAP_MICROSECONDS, PCAP_NANOSECONDS, PCAPNG } file_kind;

struct ns_capture_writer {
    ns_output output;
    file_kind kind;
    NS_VECTOR(int) link_types; /* by interface */
};

static void put_words(ns_capture_writer *writer, const uint32_t *words, size_t count) {
    uint8_t bytes[32];
    for (size_t i = 0; i < 4 * count; i++)
        bytes[i] = (uint8_t)(words[i / 4] >> (i % 4 * 8));
    fwrite(bytes, 4, count, writer->output.stream);
}

#define PUT(writer, ...)                                                                           \
    put_words(writer, (uint32_t[]){__VA_ARGS__}, NS_LENGTH(((uint32_t[]){__VA_ARGS__})))

static void add_interface(ns_capture_writer *writer, int link_type) {
    if (writer->kind != PCAPNG) {
        uint32_t magic =
            writer->kind == PCAP_NANOSECONDS ? NS_PCAP_NANOSECONDS : NS_PCAP_MICROSECONDS;
        PUT(writer, magic, 2 | 4 << 16, 0, 0, NS_USUAL_SNAPSHOT, (uint32_t)link_type);
    } else {
        if (writer->link_types.count == 0)
            PUT(writer, NS_BLOCK_SECTION, 28, NS_PCAPNG_BYTE_ORDER, 1, UINT32_MAX, UINT32_MAX, 28);
        PUT(writer, NS_BLOCK_INTERFACE, 32, (uint32_t)link_type, 0, NS_OPTION_RESOLUTION | 1 << 16,
            9, 0, 32);
    }
    NS_PUSH(writer->link_types, link_type);
}

static void put_frame(ns_capture_writer *writer, const ns_frame *frame) {
    uint32_t interface = 0;
    while (interface < writer->link_types.count &&
           writer->link_types.at[interface] != frame->link_type)
        interface++;
    if (interface == writer->link_types.count)
        add_interface(writer, frame->link_type);
    uint32_t wire_length = NS_MAX(frame->wire_length, frame->length);
    if (writer->kind != PCAPNG) {
        uint32_t ticks = frame->nanoseconds / (writer->kind == PCAP_NANOSECONDS ? 1 : 1000);
        PUT(writer, (uint32_t)frame->seconds, ticks, frame->length, wire_length);
        fwrite(frame->bytes, 1, frame->length, writer->output.stream);
        return;
    }
    uint64_t ticks = (uint64_t)frame->seconds * 1000000000 + frame->nanoseconds;
    uint32_t padding = -frame->length & 3, total = 32 + frame->length + padding;
    PUT(writer, NS_BLOCK_PACKET, total, interface, (uint32_t)(ticks >> 32), (uint32_t)ticks,
        frame->length, wire_length);
    fwrite(frame->bytes, 1, frame->length, writer->output.stream);
    fwrite("\0\0", 1, padding, writer->output.stream);
    PUT(writer, total);
}

static void release(ns_capture_writer *writer) {
    ns_output_discard(&writer->output);
    free(writer->link_types.at);
}

static bool copy_frames(const ns_output *from, ns_capture_writer *to, ns_error *error) {
    if (fflush(from->stream) != 0 || ferror(from->stream))
        return NS_FAIL_AT(error, from->path, 0, "write error");
    const char *path = from->temporary;
    ns_capture *capture = ns_capture_open(&path, 1, NULL, error);
    int status = -1;
    for (ns_frame frame; capture && (status = ns_capture_next(capture, &frame, error)) > 0;)
        put_frame(to, &frame);
    ns_capture_close(capture);
    return status == 0;
}

static bool change_kind(ns_capture_writer *writer, file_kind kind, ns_error *error) {
    if (writer->link_types.count == 0) {
        writer->kind = kind;
        return true;
    }
    if (!writer->output.temporary)
        return NS_FAIL_AT(error, writer->output.path, 0,
                          "these frames need pcapng: write to a file, or end the name in .pcapng");
    ns_capture_writer richer = {.kind = kind};
    if (!ns_output_open(&richer.output, writer->output.path, error) ||
        !copy_frames(&writer->output, &richer, error)) {
        release(&richer);
        return false;
    }
    release(writer);
    *writer = richer;
    return true;
}

ns_capture_writer *ns_capture_writer_open(const char *path, ns_error *error) {
    ns_output output;
    if (!ns_output_open(&output, path, error))
        return NULL;
    const char *extension = strrchr(path, '.');
    ns_capture_writer *writer = NS_NEW(ns_capture_writer, 1);
    writer->output = output;
    if (extension && strcmp(extension, ".pcapng") == 0)
        writer->kind = PCAPNG;
    else if (!output.temporary)
        writer->kind = PCAP_NANOSECONDS; /* a pipe cannot be written again */
    return writer;
}

bool ns_capture_write(ns_capture_writer *writer, const ns_frame *frame, ns_error *error) {
    file_kind needed = frame->nanoseconds % 1000 != 0 ? PCAP_NANOSECONDS : PCAP_MICROSECONDS;
    if (frame->length > NS_USUAL_SNAPSHOT ||
        (writer->link_types.count > 0 && writer->link_types.at[0] != frame->link_type))
        needed = PCAPNG;
    if (needed > writer->kind && !change_kind(writer, needed, error))
        return false;
    put_frame(writer, frame);
    return true;
}

bool ns_capture_writer_commit(ns_capture_writer *writer, ns_error *error) {
    if (writer->link_types.count == 0)
        add_interface(writer, NS_LINK_ETHERNET);
    bool ok = ns_output_commit(&writer->output, error);
    ns_capture_writer_discard(writer);
    return ok;
}

void ns_capture_writer_discard(ns_capture_writer *writer) {
    if (writer)
        release(writer);
    free(writer);
}
