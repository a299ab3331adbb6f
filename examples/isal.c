/* ISA-L's igzip, as bare deflate of under 4 GiB, for `ltcb run --library`.
 * cc -O2 -shared -fPIC -Iinclude examples/isal.c -lisal -o isal.so */
#include <isa-l/igzip_lib.h>
#include <ltcb.h>

void ltcb_levels(int *lowest, int *highest, int *usual) { *lowest = 0, *highest = 3, *usual = 1; }

int64_t ltcb_compress(void *out, size_t room, const void *in, size_t size, int level) {
    static _Thread_local uint8_t tables[ISAL_DEF_LVL3_DEFAULT];
    struct isal_zstream s;
    isal_deflate_stateless_init(&s);
    s.level = level, s.level_buf = tables, s.level_buf_size = sizeof tables, s.end_of_stream = 1;
    s.next_in = (uint8_t *)in, s.avail_in = size, s.next_out = out, s.avail_out = room;
    return isal_deflate_stateless(&s) == COMP_OK ? (int64_t)s.total_out : -1;
}

int64_t ltcb_decompress(void *out, size_t room, const void *in, size_t size) {
    struct inflate_state s;
    isal_inflate_init(&s);
    s.next_in = (uint8_t *)in, s.avail_in = size, s.next_out = out, s.avail_out = room;
    return isal_inflate_stateless(&s) == ISAL_DECOMP_OK ? (int64_t)s.total_out : -1;
}
