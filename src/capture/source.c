#include "capture/source.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>
#include <zstd.h>

#include "base/text.h"
#include "capture/bytes.h"
#include "nfasieve/memory.h"

enum { MAGIC_BYTES = 4, PACKED_BYTES = 1 << 16, GZIP_WINDOW = 16 + MAX_WBITS };

struct ns_source {
    const char *name;
    int descriptor;
    enum { PLAIN, GZIP, ZSTD } packing;
    bool inside_stream;
    z_stream gzip;
    ZSTD_DStream *zstd;
    size_t position, length; /* the part of `packed` that is still to be used */
    uint8_t packed[PACKED_BYTES];
};

static bool read_raw(ns_source *source, uint8_t *bytes, size_t wanted, size_t *got,
                     ns_error *error) {
    for (*got = 0; *got < wanted;) {
        ssize_t count = read(source->descriptor, bytes + *got, wanted - *got);
        if (count == 0)
            break;
        if (count > 0)
            *got += (size_t)count;
        else if (errno != EINTR)
            return NS_FAIL_AT(error, source->name, 0, "%s", strerror(errno));
    }
    return true;
}

static void detect_packing(ns_source *source) {
    if (source->length < MAGIC_BYTES)
        return;
    uint32_t magic = ns_little32(source->packed);
    if (ns_big16(source->packed) == 0x1f8b) {
        source->packing = GZIP;
        if (inflateInit2(&source->gzip, GZIP_WINDOW) != Z_OK)
            ns_out_of_memory();
    } else if (magic == ZSTD_MAGICNUMBER ||
               (magic & ZSTD_MAGIC_SKIPPABLE_MASK) == ZSTD_MAGIC_SKIPPABLE_START) {
        source->packing = ZSTD;
        source->zstd = ZSTD_createDStream();
        if (!source->zstd)
            ns_out_of_memory();
    }
}

ns_source *ns_source_open(const char *path, ns_error *error) {
    int descriptor = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                            : open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        ns_error_set(error, ns_input_name(path), 0, "%s", strerror(errno));
        return NULL;
    }
    ns_source *source = NS_NEW(ns_source, 1);
    source->name = ns_input_name(path);
    source->descriptor = descriptor;
    if (!read_raw(source, source->packed, MAGIC_BYTES, &source->length, error)) {
        ns_source_close(source);
        return NULL;
    }
    detect_packing(source);
    return source;
}

static bool unpack_gzip(ns_source *source, ZSTD_outBuffer *out, ns_error *error) {
    z_stream *stream = &source->gzip;
    stream->next_in = source->packed + source->position;
    stream->avail_in = (uInt)(source->length - source->position);
    stream->next_out = (uint8_t *)out->dst + out->pos;
    stream->avail_out = (uInt)(out->size - out->pos);
    int status = inflate(stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END && status != Z_BUF_ERROR)
        return NS_FAIL_AT(error, source->name, 0, "damaged gzip data: %s",
                          stream->msg ? stream->msg : zError(status));
    source->position = source->length - stream->avail_in;
    out->pos = out->size - stream->avail_out;
    source->inside_stream = status != Z_STREAM_END;
    if (status == Z_STREAM_END)
        inflateReset(stream); /* another member may follow */
    return true;
}

static bool unpack_zstd(ns_source *source, ZSTD_outBuffer *out, ns_error *error) {
    ZSTD_inBuffer in = {source->packed, source->length, source->position};
    size_t status = ZSTD_decompressStream(source->zstd, out, &in);
    if (ZSTD_isError(status))
        return NS_FAIL_AT(error, source->name, 0, "damaged zstd data: %s",
                          ZSTD_getErrorName(status));
    source->position = in.pos;
    source->inside_stream = status != 0;
    return true;
}

static bool unpack(ns_source *source, ZSTD_outBuffer *out, ns_error *error) {
    while (out->pos < out->size) {
        if (source->position == source->length) {
            source->position = 0;
            if (!read_raw(source, source->packed, PACKED_BYTES, &source->length, error))
                return false;
        }
        if (source->length == 0 && !source->inside_stream)
            break;
        size_t before = out->pos;
        if (!(source->packing == GZIP ? unpack_gzip : unpack_zstd)(source, out, error))
            return false;
        if (source->length == 0 && out->pos == before)
            break;
    }
    return true;
}

bool ns_source_read(ns_source *source, uint8_t *bytes, size_t wanted, size_t *got,
                    ns_error *error) {
    if (source->packing != PLAIN) {
        ZSTD_outBuffer out = {bytes, wanted, 0};
        bool ok = unpack(source, &out, error);
        *got = out.pos;
        return ok;
    }
    size_t held = NS_MIN(wanted, source->length - source->position);
    memcpy(bytes, source->packed + source->position, held);
    source->position += held;
    bool ok = read_raw(source, bytes + held, wanted - held, got, error);
    *got += held;
    return ok;
}

bool ns_source_was_cut(const ns_source *source) {
    return source->inside_stream;
}

void ns_source_close(ns_source *source) {
    if (!source)
        return;
    if (source->packing == GZIP)
        inflateEnd(&source->gzip);
    ZSTD_freeDStream(source->zstd);
    close(source->descriptor);
    free(source);
}
