"""Prints what c-blosc's shuffle makes of the input. Arguments: MODE WIDTH.

The library does not export its shuffles. So this compresses one block, clears
the header's flags for them, and decompresses it.
"""

import ctypes
import sys

SHUFFLE, COPIED, BITSHUFFLE = 1, 2, 4

blosc = ctypes.CDLL("libblosc.so.1")
size = ctypes.c_size_t
data = sys.stdin.buffer.read()
packed = ctypes.create_string_buffer(2 * len(data) + 4096)
assert blosc.blosc_compress_ctx(
    1, int(sys.argv[1]), size(int(sys.argv[2])), size(len(data)), data,
    packed, size(len(packed)), b"lz4", size(len(data)), 1) > 0
header = bytearray(packed.raw)
assert not header[2] & COPIED
header[2] &= ~(SHUFFLE | BITSHUFFLE)
result = ctypes.create_string_buffer(len(data))
assert blosc.blosc_decompress_ctx(
    bytes(header), result, size(len(data)), 1) == len(data)
sys.stdout.buffer.write(result.raw)
