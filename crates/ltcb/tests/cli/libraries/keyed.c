/* Copies its input, after `spin` turns of a loop for each byte, and adds `pad` bytes. */
#include <ltcb.h>
#include <stdlib.h>
#include <string.h>

#ifndef SPIN
#define SPIN 0
#endif
static int pad, spin = SPIN;

int ltcb_set(const char *key, const char *value) {
    int *setting = !strcmp(key, "pad") ? &pad : !strcmp(key, "spin") ? &spin : NULL;
    return !setting || (*setting = atoi(value)) < 0;
}

int64_t ltcb_compress(void *out, size_t room, const void *in, size_t size, int level) {
    for (volatile size_t turn = 0; turn < size * spin; turn++) {}
    memcpy(out, in, size);
    memset((char *)out + size, 0, pad);
    return size + pad;
}

int64_t ltcb_decompress(void *out, size_t room, const void *in, size_t size) {
    memcpy(out, in, size - pad);
    return size - pad;
}
