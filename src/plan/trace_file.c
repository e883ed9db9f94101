#include <inttypes.h>
#include <string.h>

#include "base/escape.h"
#include "plan/candidate.h"

static const char *const required[] = {"length", "wire_bytes", "held_out", "accepted", NULL};

static bool read_notes(const ns_table *table, ns_trace *trace, ns_error *error) {
    if (!table->versioned)
        return NS_FAIL_AT(error, table->text.name, 1, "expected '# nfasieve trace 1'");
    for (size_t i = 0; i < table->notes.count; i++) {
        ns_table_note note = table->notes.at[i];
        uint64_t bytes;
        if (strcmp(note.key, "nfa") == 0) {
            if (trace->nfas.count == NS_TRACE_MAX_NFAS)
                return NS_FAIL_AT(error, table->text.name, note.line, "more than %d automata",
                                  NS_TRACE_MAX_NFAS);
            NS_PUSH(trace->nfas, ns_decode_word(ns_copy_string(note.value)));
        } else if (strcmp(note.key, "header_bytes") == 0) {
            if (!ns_parse_unsigned(note.value, &bytes) || bytes > UINT8_MAX)
                return NS_FAIL_AT(error, table->text.name, note.line,
                                  "header_bytes '%s' is not a number from 0 to 255", note.value);
            trace->header_bytes = (unsigned)bytes;
        }
    }
    return true;
}

static bool read_packet(ns_table *table, void *context, ns_error *error) {
    ns_trace *trace = context;
    uint64_t length, wire_bytes;
    ns_trace_packet packet;
    if (!ns_require_cells(table, required, error) ||
        !ns_table_count(table, "length", INT32_MAX, &length, error) ||
        !ns_table_count(table, "wire_bytes", UINT32_MAX, &wire_bytes, error) ||
        !ns_table_yes_no(table, "held_out", &packet.held_out, error))
        return false;
    const char *mask = ns_table_cell(table, "accepted");
    size_t digits = strspn(mask, "0123456789abcdefABCDEF");
    packet.accepted = strtoull(mask, NULL, 16);
    if (mask[digits] || digits > 16 ||
        (trace->nfas.count < 64 && packet.accepted >> trace->nfas.count))
        return NS_TEXT_FAIL(&table->text, error,
                            "accepted '%s' is not a hexadecimal mask of the %zu automata", mask,
                            trace->nfas.count);
    if (!wire_bytes)
        return NS_TEXT_FAIL(&table->text, error, "wire_bytes must be at least 1");
    packet.length = (uint32_t)length;
    packet.wire_bytes = (uint32_t)wire_bytes;
    NS_PUSH(trace->packets, packet);
    return true;
}

bool ns_trace_load(const char *path, ns_trace *trace, ns_error *error) {
    *trace = (ns_trace){0};
    ns_table table = {0};
    bool ok = ns_text_load(&table.text, path, error) &&
              ns_table_open(&table, "trace", required, error) && read_notes(&table, trace, error) &&
              ns_table_read_rows(&table, read_packet, trace, error);
    ns_table_close(&table);
    if (!ok)
        ns_trace_free(trace);
    return ok;
}

void ns_trace_write(const ns_trace *trace, FILE *out) {
    fprintf(out, "# nfasieve trace 1\n# header_bytes %u\n", trace->header_bytes);
    for (size_t i = 0; i < trace->nfas.count; i++) {
        fputs("# nfa ", out);
        ns_write_name(out, trace->nfas.at[i]);
        fputc('\n', out);
    }
    fputs("length\twire_bytes\theld_out\taccepted\n", out);
    for (size_t i = 0; i < trace->packets.count; i++) {
        ns_trace_packet packet = trace->packets.at[i];
        fprintf(out, "%" PRIu32 "\t%" PRIu32 "\t%d\t%" PRIx64 "\n", packet.length,
                packet.wire_bytes, packet.held_out, packet.accepted);
    }
    fputs("# end\n", out);
}

void ns_trace_free(ns_trace *trace) {
    for (size_t i = 0; i < trace->nfas.count; i++)
        free(trace->nfas.at[i]);
    free(trace->nfas.at);
    free(trace->packets.at);
    *trace = (ns_trace){0};
}
