#include "capture/reader.h"

#include <errno.h>
#include <inttypes.h>
#include <netinet/in.h>
#include <pcap/pcap.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "capture/filter.h"
#include "capture/layers.h"
#include "capture/records.h"
#include "capture/source.h"

/* Small enough to be scanned while it is still in the processor's cache. */
enum { CHUNK_BYTES = 384 << 10 };

typedef struct {
    const char *name;
    ns_source *source; /* NULL between files */
    ns_file_format format;
    uint64_t frames;
    size_t record_bytes;       /* the least that the next record needs */
    NS_VECTOR(int) unreadable; /* the link types that have been warned of */
} open_file;

struct ns_capture {
    const char *const *paths;
    size_t path_count, next_path;
    ns_filter filter;
    bool open_udp_tunnels;
    bool *is_tunnel_port; /* by port; NULL until one is added */
    ns_header header;
    void (*warn)(const char *message);
    void (*progress)(uint64_t frames_read);

    open_file file;
    NS_VECTOR(uint8_t) carried; /* the start of a record that the last chunk ended in */
    uint64_t frames;
    ns_capture_counts counts;

    ns_chunk chunk; /* of ns_capture_next */
    size_t next_frame;
};

ns_capture *ns_capture_open(const char *const *paths, size_t count, const char *filter,
                            ns_error *error) {
    for (size_t i = 0; i < count; i++)
        if (strcmp(paths[i], "-") != 0 && access(paths[i], R_OK) != 0) {
            ns_error_set(error, paths[i], 0, "%s", strerror(errno));
            return NULL;
        }
    ns_capture *capture = NS_NEW(ns_capture, 1);
    capture->paths = paths;
    capture->path_count = count;
    capture->filter.expression = filter;
    return capture;
}

void ns_capture_open_udp_tunnels(ns_capture *capture) {
    capture->open_udp_tunnels = true;
}

void ns_capture_add_tunnel_port(ns_capture *capture, uint16_t port) {
    if (!capture->is_tunnel_port)
        capture->is_tunnel_port = NS_NEW(bool, UINT16_MAX + 1);
    capture->is_tunnel_port[port] = true;
}

void ns_capture_scan_for(ns_capture *capture, ns_header header) {
    capture->header = header;
}

void ns_capture_on_warning(ns_capture *capture, void (*warn)(const char *message)) {
    capture->warn = warn;
}

void ns_capture_on_progress(ns_capture *capture, void (*progress)(uint64_t frames_read)) {
    capture->progress = progress;
}

ns_capture_counts ns_capture_count(const ns_capture *capture) {
    return capture->counts;
}

static void close_file(open_file *file) {
    ns_source_close(file->source);
    free(file->format.interfaces.at);
    free(file->unreadable.at);
    *file = (open_file){0};
}

static bool end_file(ns_capture *capture, ns_error *error) {
    open_file *file = &capture->file;
    bool cut = capture->carried.count > 0 || ns_source_was_cut(file->source);
    if (!file->format.started)
        return NS_FAIL_AT(error, file->name, 0, "%s",
                          cut ? "ends inside the capture's header" : "empty, so not a capture");
    if (cut && capture->warn) {
        char *message = ns_format("%s: warning: truncated mid-packet; using the %" PRIu64
                                  " whole frames before the cut",
                                  file->name, file->frames);
        capture->warn(message);
        free(message);
    }
    capture->carried.count = 0;
    close_file(file);
    return true;
}

/* The frame's number takes the place of a line number. */
static bool fail_at_frame(const open_file *file, const ns_error *cause, ns_error *error) {
    size_t frame = file->format.started ? (size_t)file->frames + 1 : 0;
    return NS_FAIL_AT(error, file->name, frame, "%s", cause->message);
}

static void warn_of_link_type(ns_capture *capture, const ns_frame *frame) {
    enum { MOST_WARNINGS = 8 };
    open_file *file = &capture->file;
    int link_type = ns_unreadable_link_type(frame);
    if (link_type < 0 || !capture->warn || file->unreadable.count == MOST_WARNINGS)
        return;
    for (size_t i = 0; i < file->unreadable.count; i++)
        if (file->unreadable.at[i] == link_type)
            return;
    NS_PUSH(file->unreadable, link_type);
    const char *name = pcap_datalink_val_to_name(link_type);
    char *message =
        ns_format("%s: warning: cannot read link type %d (%s); its frames pass unchecked",
                  file->name, link_type, name ? name : "unknown");
    capture->warn(message);
    free(message);
}

/* Takes the whole records of the chunk and carries the rest over. */
static bool split_records(ns_capture *capture, ns_chunk *chunk, ns_error *error) {
    open_file *file = &capture->file;
    const uint8_t *at = chunk->bytes.at, *end = at + chunk->bytes.count;
    for (;; at += file->record_bytes) {
        if (chunk->frames.count == chunk->frames.capacity)
            NS_RESERVE(chunk->frames, chunk->frames.count + 1);
        ns_frame *frame = &chunk->frames.at[chunk->frames.count];
        ns_record_parser *parse = !file->format.started ? ns_parse_file_header
                                  : file->format.pcapng ? ns_parse_pcapng_block
                                                        : ns_parse_pcap_record;
        ns_error cause;
        ns_record_kind kind =
            parse(&file->format, at, (size_t)(end - at), &file->record_bytes, frame, &cause);
        if (kind == NS_RECORD_INCOMPLETE)
            break;
        if (kind == NS_RECORD_BAD)
            return fail_at_frame(file, &cause, error);
        if (kind == NS_RECORD_OTHER)
            continue;
        bool passes = true;
        if (capture->filter.expression &&
            !ns_filter_apply(&capture->filter, frame, &passes, &cause))
            return fail_at_frame(file, &cause, error);
        if (passes && frame->link_type != NS_LINK_ETHERNET)
            warn_of_link_type(capture, frame);
        file->frames++;
        frame->number = ++capture->frames;
        chunk->frames.count += passes;
    }
    capture->carried.count = (size_t)(end - at);
    NS_RESERVE(capture->carried, capture->carried.count + 1);
    memcpy(capture->carried.at, at, capture->carried.count);
    return true;
}

static bool fill_chunk(ns_capture *capture, ns_chunk *chunk, ns_error *error) {
    size_t held = capture->carried.count, got = 0;
    size_t size = NS_MAX(capture->file.record_bytes, (size_t)CHUNK_BYTES);
    NS_RESERVE(chunk->bytes, size);
    if (held > 0)
        memcpy(chunk->bytes.at, capture->carried.at, held);
    if (!ns_source_read(capture->file.source, chunk->bytes.at + held, size - held, &got, error))
        return false;
    chunk->bytes.count = held + got;
    return split_records(capture, chunk, error) &&
           (chunk->bytes.count == size || end_file(capture, error));
}

int ns_chunk_read(ns_capture *capture, ns_chunk *chunk, ns_error *error) {
    for (chunk->frames.count = 0; chunk->frames.count == 0;) {
        if (!capture->file.source) {
            if (capture->next_path == capture->path_count)
                return 0;
            const char *path = capture->paths[capture->next_path++];
            capture->file.name = ns_input_name(path);
            capture->file.source = ns_source_open(path, error);
        }
        if (!capture->file.source || !fill_chunk(capture, chunk, error)) {
            chunk->frames.count = 0;
            return -1;
        }
        if (capture->progress)
            capture->progress(capture->frames);
    }
    return 1;
}

static bool is_on_added_port(const ns_capture *capture, const ns_payload *payload) {
    return payload->header[NS_FIELD_PROTOCOL] == IPPROTO_UDP &&
           (capture->is_tunnel_port[ns_big16(payload->header + NS_FIELD_SOURCE_PORT)] ||
            capture->is_tunnel_port[ns_big16(payload->header + NS_FIELD_TARGET_PORT)]);
}

static void leave_added_tunnel(const ns_capture *capture, ns_frame *frame) {
    ns_payload outer[NS_MAX_OUTER_PAYLOADS];
    bool any = is_on_added_port(capture, &frame->payload);
    for (size_t i = ns_frame_outer_payloads(frame, outer); i > 0; i--)
        any |= is_on_added_port(capture, &outer[i - 1]);
    if (any && !ns_frame_is_unchecked(frame))
        frame->kind = NS_FRAME_UNKNOWN;
}

ns_batch ns_chunk_decode(const ns_capture *capture, ns_chunk *chunk) {
    NS_RESERVE(chunk->payloads, chunk->frames.count);
    NS_RESERVE(chunk->frame_of, chunk->frames.count);
    /* Two loops, since reading a payload back just after it was written stalls the processor. */
    for (size_t i = 0; i < chunk->frames.count; i++)
        ns_frame_decode(&chunk->frames.at[i], capture->open_udp_tunnels);
    for (size_t i = 0; capture->is_tunnel_port && i < chunk->frames.count; i++)
        leave_added_tunnel(capture, &chunk->frames.at[i]);
    size_t count = 0;
    for (uint32_t i = 0; i < chunk->frames.count; i++) {
        const ns_frame *frame = &chunk->frames.at[i];
        chunk->counts.frames[frame->kind]++;
        chunk->counts.closed_tunnels += frame->closed_tunnel;
        chunk->payloads.at[count] = frame->payload;
        chunk->frame_of.at[count] = i;
        count += ns_frame_is_scanned(frame, capture->header);
    }
    return (ns_batch){.frames = chunk->frames.at,
                      .payloads = chunk->payloads.at,
                      .frame_of = chunk->frame_of.at,
                      .frame_count = chunk->frames.count,
                      .payload_count = count};
}

void ns_chunk_settle(ns_capture *capture, ns_chunk *chunk) {
    for (int kind = 0; kind < NS_FRAME_KINDS; kind++)
        capture->counts.frames[kind] += chunk->counts.frames[kind];
    capture->counts.closed_tunnels += chunk->counts.closed_tunnels;
    chunk->counts = (ns_capture_counts){0};
}

void ns_chunk_free(ns_chunk *chunk) {
    free(chunk->bytes.at);
    free(chunk->frames.at);
    free(chunk->payloads.at);
    free(chunk->frame_of.at);
}

int ns_capture_next(ns_capture *capture, ns_frame *frame, ns_error *error) {
    ns_chunk *chunk = &capture->chunk;
    if (capture->next_frame == chunk->frames.count) {
        capture->next_frame = 0;
        int status = ns_chunk_read(capture, chunk, error);
        if (status <= 0)
            return status;
        ns_chunk_decode(capture, chunk);
        ns_chunk_settle(capture, chunk);
    }
    *frame = chunk->frames.at[capture->next_frame++];
    return 1;
}

void ns_capture_close(ns_capture *capture) {
    if (!capture)
        return;
    close_file(&capture->file);
    ns_filter_free(&capture->filter);
    ns_chunk_free(&capture->chunk);
    free(capture->carried.at);
    free(capture->is_tunnel_port);
    free(capture);
}
