/* Large zeroed tables that cost only as much as is touched of them, which calloc does not promise.
 */
#ifndef NS_SCAN_PAGES_H
#define NS_SCAN_PAGES_H

#include <sys/mman.h>

#include "nfasieve/memory.h"

static inline void *ns_map_pages(size_t bytes) {
    void *pages = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (pages == MAP_FAILED)
        ns_out_of_memory();
    return pages;
}

static inline void ns_unmap_pages(void *pages, size_t bytes) {
    munmap(pages, bytes);
}

#endif
