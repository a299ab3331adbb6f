/* A codec that copies, with the one fault that -D names. */
#include <ltcb.h>
#include <stdlib.h>
#include <string.h>

#ifdef EXPORTS
const char *ltcb_version(void) { return "copy 2.5\nsecond line"; }
void ltcb_levels(int *lowest, int *highest, int *usual) { *lowest = 2, *highest = 4, *usual = 3; }
size_t ltcb_bound(size_t size) { return size + 5; }

/* The output has as many more bytes as the context's level. */
void *ltcb_create(int level) { return (char *)NULL + level; }
void ltcb_destroy(void *context) {}
int64_t ltcb_compress_with(void *context, void *out, size_t room, const void *in, size_t size, int level) {
    if (room != size + 5 || context != ltcb_create(level)) return -1;
    memset(out, level, level);
    memcpy((char *)out + level, in, size);
    return size + level;
}
int64_t ltcb_decompress_with(void *context, void *out, size_t room, const void *in, size_t size) {
    int level = *(const char *)in;
    memcpy(out, (const char *)in + level, size - level);
    return size - level;
}
#endif

#ifdef CRASHES_WHEN_LOADED
__attribute__((constructor)) static void crash(void) { abort(); }
#endif

#ifdef LINKED
int padding(void);
#else
static int padding(void) { return 0; }
#endif

static char kept[1 << 16];
static int compressions, decompressions;

int64_t ltcb_compress(void *out, size_t room, const void *in, size_t size, int level) {
#if defined CRASHES
    if (size > 100) *(volatile char *)NULL = 0;
#elif defined EXITS
    if (size > 100) exit(0);
#elif defined HANGS
    while (size > 100) continue;
#elif defined FAILS
    if (size > 100) return -7;
#elif defined OVERSTATES
    if (size > 100) return room + 1;
#elif defined OVERRUNS
    if (size > 100) ((char *)out)[room] ^= 1;
#elif defined CHANGES_ORIGINAL
    if (size > 100) memset((void *)in, 0, size);
#elif defined COMPRESSES_ONCE
    if (compressions++ > 0) return size;
#elif defined KEEPS_DATA
    memcpy(kept, in, size);
    return 0;
#endif
    memcpy(out, in, size);
    memset((char *)out + size, 0, padding());
    return size + padding();
}

#ifndef LACKS_DECOMPRESS
int64_t ltcb_decompress(void *out, size_t room, const void *in, size_t size) {
#if defined DECOMPRESSES_ONCE
    if (decompressions++ > 0) return size;
#elif defined KEEPS_DATA
    memcpy(out, kept, room);
    return room;
#endif
    memcpy(out, in, size - padding());
#if defined OVERRUNS_DECOMPRESSING
    if (size > 100) memset((char *)out + room, 0, 16);
#elif defined CHANGES_COMPRESSED
    if (size > 100) *(char *)in ^= 1;
#endif
    return size - padding();
}
#endif
