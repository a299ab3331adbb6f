/* What a shared library exports, so that `ltcb run --library NAME FILE` can time it in memory.
 * docs/libraries.md has the rules. MIT OR Apache-2.0. */
#ifndef LTCB_H
#define LTCB_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif
#ifdef __GNUC__
#pragma GCC visibility push(default)
#endif

/* Required. Each reads `size` bytes at `in`, which may be 0, and writes at most `room` bytes at
 * `out`. It returns the bytes written, or a negative number on failure. With --threads, several
 * threads call them at once. */
int64_t ltcb_compress(void *out, size_t room, const void *in, size_t size, int level);
int64_t ltcb_decompress(void *out, size_t room, const void *in, size_t size);

/* Optional: one line for the results, such as "mine 1.2". */
const char *ltcb_version(void);

/* Optional: the range of levels, and the default. Without it any level is passed on, or else 1. */
void ltcb_levels(int *lowest, int *highest, int *usual);

/* Optional: takes one key of a spec such as mine:3,window=20, and returns 0, or anything else to
 * refuse it. It is called once for each key, before any call on data and before ltcb_create. A process
 * serves one spec, so keep the value in a static variable. The strings last only for the call. */
int ltcb_set(const char *key, const char *value);

/* Optional: the room that compressing `size` bytes needs. Without it, 2 * size + 4096. */
size_t ltcb_bound(size_t size);

/* Optional, all four or none: state that is kept between calls, so that making it is not timed.
 * The two below are then called in place of the required ones. A context serves one direction, and
 * one thread at a time. ltcb_create returns NULL on failure. */
void *ltcb_create(int level);
void ltcb_destroy(void *context);
int64_t ltcb_compress_with(void *context, void *out, size_t room, const void *in, size_t size,
                           int level);
int64_t ltcb_decompress_with(void *context, void *out, size_t room, const void *in, size_t size);

#ifdef __GNUC__
#pragma GCC visibility pop
#endif
#ifdef __cplusplus
}
#endif

#endif
