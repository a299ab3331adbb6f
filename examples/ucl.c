/* UCL's NRV2E, on inputs of under 4 GiB, for `ltcb run --library`.
 * cc -O2 -shared -fPIC -Iinclude examples/ucl.c -lucl -o ucl.so */
#include <ltcb.h>
#include <ucl/ucl.h>

const char *ltcb_version(void) { return "UCL " UCL_VERSION_STRING; }

void ltcb_levels(int *lowest, int *highest, int *usual) { *lowest = 1, *highest = 10, *usual = 6; }

int64_t ltcb_compress(void *out, size_t room, const void *in, size_t size, int level) {
    ucl_uint written;
    int status = ucl_nrv2e_99_compress(in, size, out, &written, NULL, level, NULL, NULL);
    return status == UCL_E_OK ? (int64_t)written : -1;
}

int64_t ltcb_decompress(void *out, size_t room, const void *in, size_t size) {
    ucl_uint written = room;
    return ucl_nrv2e_decompress_safe_8(in, size, out, &written, NULL) == UCL_E_OK ? (int64_t)written : -1;
}
