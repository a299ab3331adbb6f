// Follows printed code. Packs each file to NAME.C, and checks that it unpacks unless it is cut off.
#include <assert.h>
#include <stdio.h>
#include <string.h>

static char in[1 << 18], packed[1 << 19], out[1 << 18];

static size_t read_file(const char *name, char *to) {
    FILE *file = fopen(name, "rb");
    assert(file);
    return fread(to, 1, 1 << 18, file);
}

int main(int count, char **names) {
#ifdef DICTIONARY
    static char dictionary[1 << 18];
    assert(setup(dictionary, read_file(DICTIONARY, dictionary)) == 0);
#else
    assert(setup() == 0);
#endif
    for (int i = 1; i < count; i++) {
        ptrdiff_t size = read_file(names[i], in), length = pack(in, size, packed, sizeof packed);
        assert(length > 0 && unpack(packed, length - 1, out, sizeof out) == -1);
        assert(unpack(packed, length, out, sizeof out) == size && !memcmp(in, out, size));
        sprintf(out, "%s.C", names[i]);
        fwrite(packed, 1, length, fopen(out, "wb"));
    }
}
