/* Writes each option's bytes where the option allows them, often at the edge of its window. */
#include <ctype.h>
#include <string.h>

#include "support/naive_rule.h"

enum { BUFFER_ROOM = 3000 };

typedef struct {
    uint8_t bytes[BUFFER_ROOM];
    long length, cursor, most;
} draft;

static long below(ns_random *random, long limit) {
    return ns_random_below(random, (uint32_t)NS_MAX(limit, 1));
}

static void put(draft *buffer, long at, const void *bytes, size_t length) {
    if (at < 0 || at + (long)length > BUFFER_ROOM)
        return;
    memcpy(buffer->bytes + at, bytes, length);
    buffer->length = NS_MAX(buffer->length, at + (long)length);
}

/* Behind what is there, after a hole, or into a hole that was left. */
static long free_place(const draft *buffer, ns_random *random, long from) {
    long choice = below(random, 8);
    if (choice < 2)
        return from + (choice ? 0 : below(random, 20));
    return NS_MAX(from, buffer->length) + (choice == 2 ? 100 : below(random, 2));
}

static void put_content(draft *buffer, const naive_step *step, ns_random *random, long start) {
    long slack = step->depth - (long)step->length, choice = below(random, 3);
    long at = !step->depth ? free_place(buffer, random, start)
                           : start + (choice == 0   ? 0
                                      : choice == 1 ? slack
                                                    : below(random, slack + 1));
    for (size_t i = 0; i < step->length; i++) {
        int byte = (unsigned char)step->text[i];
        put(buffer, at + (long)i,
            &(uint8_t){(uint8_t)(step->caseless && isalpha(byte) && below(random, 4) == 0
                                     ? byte ^ 32
                                     : byte)},
            1);
    }
    buffer->cursor = NS_MIN(NS_MAX(at, 0) + (long)step->length, BUFFER_ROOM);
}

static void put_pattern(draft *buffer, const naive_step *step, ns_random *random, long start) {
    uint8_t word[BUFFER_ROOM];
    size_t length = likely_match(step->text, step->length, step->flags, random, word, sizeof word);
    long at = below(random, 2) ? start : free_place(buffer, random, start);
    if (at > start && strchr(step->flags, 'm'))
        put(buffer, at++, "\n", 1);
    put(buffer, at, word, length);
    buffer->cursor = NS_MIN(at + (long)length, BUFFER_ROOM);
}

static void put_number(draft *buffer, const naive_step *step, long start, long value) {
    uint8_t bytes[16];
    for (long i = step->width; i-- > 0; value /= step->base ? step->base : 256)
        bytes[step->little_endian && !step->base ? step->width - 1 - i : i] =
            (uint8_t)(step->base ? "0123456789abcdef"[value % step->base] : value);
    put(buffer, start, bytes, (size_t)step->width);
}

static void put_step(draft *buffer, const naive_step *step, ns_random *random) {
    long start = (step->relative ? buffer->cursor : 0) + step->offset;
    long near = *step->sign && step->kind == STEP_LENGTH ? step->second : step->number;
    near += strchr(step->sign, '<') ? -1 : strchr(step->sign, '>') || *step->sign == '!' ? 1 : 0;
    if (step->kind == STEP_DATA_AT && step->negated) {
        buffer->most = start;
    } else if (step->negated) {
        return;
    } else if (step->kind == STEP_CONTENT) {
        put_content(buffer, step, random, start);
    } else if (step->kind == STEP_PCRE) {
        put_pattern(buffer, step, random, start);
    } else if (step->kind == STEP_TEST) {
        bool bits = strchr(step->sign, '&');
        if (below(random, 3))
            put_number(buffer, step, start,
                       bits ? (*step->sign == '!' ? 0 : 0x7fffffff) : NS_MAX(near, 0));
        buffer->length = NS_MIN(NS_MAX(buffer->length, start + step->width), BUFFER_ROOM);
    } else if (step->kind == STEP_JUMP) {
        long jump = 4 * below(random, 3);
        put_number(buffer, step, start, jump);
        buffer->cursor =
            (step->from_beginning ? 0 : start + step->width) + jump * step->number + step->second;
    } else if (step->kind == STEP_DATA_AT) {
        buffer->length = NS_MIN(NS_MAX(buffer->length, start + 1), BUFFER_ROOM);
    } else if (step->kind == STEP_LENGTH) {
        buffer->length = NS_MIN(NS_MAX(buffer->length, near), BUFFER_ROOM);
        buffer->most = strcmp(step->sign, ">") == 0 ? buffer->most : near;
    } else {
        buffer->cursor = 0;
    }
}

static unsigned some_port(const char *list, ns_random *random) {
    static const unsigned usual[] = {80, 8080, 55555, 143, 21, 22, 1521, 5060, 40000};
    const char *number = strpbrk(list + below(random, (long)strlen(list)), "0123456789");
    while (number && number > list && isdigit(number[-1]))
        number--;
    return number && below(random, 8) ? (unsigned)strtoul(number, NULL, 10)
                                      : usual[below(random, NS_LENGTH(usual))];
}

static void choose_header(const naive_rule *rule, ns_random *random, naive_packet *packet) {
    static const unsigned protocols[] = {6, 17, 1};
    for (int tries = 0; tries == 0 || (tries < 200 && !naive_header_matches(rule, packet));
         tries++) {
        bool turned = rule->both_ways && below(random, 2);
        packet->protocol = protocols[below(random, NS_LENGTH(protocols))];
        for (int side = 0; side < 2; side++)
            packet->ports[side ^ turned] =
                packet->protocol == 1 ? 0 : some_port(rule->ports[side], random);
    }
}

void naive_generate(const naive_rule *rule, ns_random *random, uint8_t *payload,
                    naive_packet *packet) {
    static draft drafts[NAIVE_BUFFERS];
    size_t count = 1;
    while (count < NAIVE_BUFFERS && rule->buffers[count])
        count++;
    for (size_t i = 0; i < count; i++) {
        memset(drafts[i].bytes, "Qq\x7f\x80"[below(random, 4)], BUFFER_ROOM);
        drafts[i].length = drafts[i].cursor = 0;
        drafts[i].most = BUFFER_ROOM;
    }
    for (size_t i = 0; i < rule->steps.count; i++)
        put_step(&drafts[rule->steps.at[i].buffer], &rule->steps.at[i], random);
    /* The other buffers follow the payload's own bytes, as parts of it. */
    long length = 0;
    for (size_t i = 0; i < count; i++) {
        long size = NS_MAX(NS_MIN(drafts[i].length + below(random, 3) / 2, drafts[i].most), 0);
        size = NS_MIN(NS_MIN(size, BUFFER_ROOM), NAIVE_ROOM - NAIVE_BUFFERS - length);
        size = NS_MAX(size, 0);
        memcpy(payload + length, drafts[i].bytes, (size_t)size);
        packet->buffers[i] = (naive_span){payload + length, size};
        length += size;
        if (count > 1)
            payload[length++] = 'z';
    }
    packet->buffers[0].length = length;
    choose_header(rule, random, packet);
}
