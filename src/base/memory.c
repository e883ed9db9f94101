#include "nfasieve/memory.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static void (*out_of_memory_handler)(void);

void ns_on_out_of_memory(void (*handler)(void)) {
    out_of_memory_handler = handler;
}

void ns_out_of_memory(void) {
    if (out_of_memory_handler)
        out_of_memory_handler();
    abort();
}

static void *checked(void *block) {
    if (!block)
        ns_out_of_memory();
    return block;
}

void *ns_alloc(size_t count, size_t size) {
    return checked(calloc(NS_MAX(count, 1), NS_MAX(size, 1)));
}

void *ns_resize(void *block, size_t count, size_t size) {
    return checked(reallocarray(block, NS_MAX(count, 1), NS_MAX(size, 1)));
}

void *ns_duplicate(const void *block, size_t count, size_t size) {
    void *copy = ns_resize(NULL, count, size);
    return count ? memcpy(copy, block, count * size) : copy;
}

char *ns_copy_string(const char *text) {
    return ns_copy_span(text, strlen(text));
}

char *ns_copy_span(const char *text, size_t length) {
    char *copy = ns_alloc(length + 1, 1);
    return length ? memcpy(copy, text, length) : copy;
}

char *ns_format(const char *format, ...) {
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return checked(length < 0 ? NULL : text);
}

void *ns_grow(void *block, size_t *capacity, size_t needed, size_t size) {
    if (block && needed <= *capacity)
        return block;
    *capacity = NS_MAX(needed, *capacity + *capacity / 2 + 4);
    return ns_resize(block, *capacity, size);
}

void ns_sort(void *items, size_t count, size_t size, int (*compare)(const void *, const void *)) {
    if (count > 1)
        qsort(items, count, size, compare);
}

size_t ns_sort_unique(void *items, size_t count, size_t size,
                      int (*compare)(const void *, const void *)) {
    ns_sort(items, count, size, compare);
    char *bytes = items;
    size_t kept = NS_MIN(count, 1);
    for (size_t i = 1; i < count; i++)
        if (compare(bytes + (kept - 1) * size, bytes + i * size) != 0)
            memmove(bytes + kept++ * size, bytes + i * size, size);
    return kept;
}

int ns_compare_uint32(const void *left, const void *right) {
    return NS_COMPARE(*(const uint32_t *)left, *(const uint32_t *)right);
}
