#include "nfasieve/byteset.h"

#include <string.h>

unsigned ns_byte_classes(const ns_byteset *sets, size_t count, uint8_t class_of[256]) {
    unsigned classes = 1;
    memset(class_of, 0, 256);
    for (size_t i = 0; i < count && classes < 256; i++) {
        uint16_t split[256][2] = {{0}}; /* the new class plus one */
        classes = 0;
        for (unsigned byte = 0; byte < 256; byte++) {
            uint16_t *part = &split[class_of[byte]][ns_byteset_has(sets[i], byte)];
            if (!*part)
                *part = (uint16_t)++classes;
            class_of[byte] = (uint8_t)(*part - 1);
        }
    }
    return classes;
}
