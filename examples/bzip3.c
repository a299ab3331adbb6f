/* bzip3 for `ltcb run --library`: the length, and then one block of up to 511 MiB.
 * cc -O2 -shared -fPIC -Iinclude examples/bzip3.c -lbzip3 -o bzip3.so */
#include <libbz3.h>
#include <ltcb.h>
#include <stdlib.h>
#include <string.h>

enum { HEADER = sizeof(int32_t), SMALLEST_BLOCK = 65 << 10, LARGEST_BLOCK = 511 << 20 };

const char *ltcb_version(void) { return bz3_version(); }

/* The library works in place, in a buffer that is large enough for either form. */
static int64_t code(void *out, const void *in, size_t size, int32_t length, int is_encoding) {
    int32_t block = length < SMALLEST_BLOCK ? SMALLEST_BLOCK : length, written = -1;
    struct bz3_state *state = bz3_new(block);
    uint8_t *buffer = malloc(bz3_bound(block));
    if (state && buffer && size <= bz3_bound(block)) {
        memcpy(buffer, in, size);
        written = is_encoding ? bz3_encode_block(state, buffer, size)
                              : bz3_decode_block(state, buffer, size, length);
    }
    if (written > 0) memcpy(out, buffer, written);
    if (state) bz3_free(state);
    free(buffer);
    return written;
}

int64_t ltcb_compress(void *out, size_t room, const void *in, size_t size, int level) {
    if (size > LARGEST_BLOCK) return -1;
    int32_t length = size;
    memcpy(out, &length, HEADER);
    int64_t written = code((char *)out + HEADER, in, size, length, 1);
    return written < 0 ? -1 : HEADER + written;
}

int64_t ltcb_decompress(void *out, size_t room, const void *in, size_t size) {
    int32_t length;
    if (size < HEADER) return -1;
    memcpy(&length, in, HEADER);
    return (size_t)length > room ? -1 : code(out, (const char *)in + HEADER, size - HEADER, length, 0);
}
