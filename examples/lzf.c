/* LibLZF, on inputs of under 2 GiB, for `ltcb run --library`.
 * cc -O2 -shared -fPIC -Iinclude examples/lzf.c -llzf -o lzf.so */
#include <liblzf/lzf.h>
#include <ltcb.h>

/* The library returns 0 for a failure, and takes no empty input. */
static int64_t result(size_t size, unsigned written) { return written > 0 || size == 0 ? (int64_t)written : -1; }

int64_t ltcb_compress(void *out, size_t room, const void *in, size_t size, int level) {
    return result(size, lzf_compress(in, size, out, room));
}

int64_t ltcb_decompress(void *out, size_t room, const void *in, size_t size) {
    return result(size, size > 0 ? lzf_decompress(in, size, out, room) : 0);
}
