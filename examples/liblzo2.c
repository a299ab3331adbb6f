/* liblzo2's fast LZO1X-1, for `ltcb run --library`.
 * cc -O2 -shared -fPIC -Iinclude examples/liblzo2.c -llzo2 -o liblzo2.so */
#include <ltcb.h>
#include <lzo/lzo1x.h>

const char *ltcb_version(void) { return "liblzo2 " LZO_VERSION_STRING; }

int64_t ltcb_compress(void *out, size_t room, const void *in, size_t size, int level) {
    lzo_align_t table[LZO1X_1_MEM_COMPRESS / sizeof(lzo_align_t) + 1];
    lzo_uint written;
    return lzo1x_1_compress(in, size, out, &written, table) == LZO_E_OK ? (int64_t)written : -1;
}

int64_t ltcb_decompress(void *out, size_t room, const void *in, size_t size) {
    lzo_uint written = room;
    return lzo1x_decompress_safe(in, size, out, &written, NULL) == LZO_E_OK ? (int64_t)written : -1;
}
