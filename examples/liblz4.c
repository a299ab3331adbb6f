/* The system's liblz4 for `ltcb run --library`: the same calls as `lz4:1,raw=on`.
 * cc -O2 -shared -fPIC -Iinclude examples/liblz4.c -llz4 -o liblz4.so */
#include <ltcb.h>
#include <lz4.h>

const char *ltcb_version(void) { return "liblz4 " LZ4_VERSION_STRING; }

size_t ltcb_bound(size_t size) { return LZ4_COMPRESSBOUND(size); }

int64_t ltcb_compress(void *out, size_t room, const void *in, size_t size, int level) {
    int written = size <= LZ4_MAX_INPUT_SIZE ? LZ4_compress_fast(in, out, size, room, level) : 0;
    return written > 0 ? written : -1;
}

int64_t ltcb_decompress(void *out, size_t room, const void *in, size_t size) {
    return LZ4_decompress_safe(in, out, size, room);
}
