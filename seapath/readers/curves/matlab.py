"""The numeric arrays in a MAT file.

`scipy.io.loadmat` is not used: it unpacks without limit, and a damaged file can crash the process.
"""

import struct
import zlib
from collections.abc import Collection, Iterator
from itertools import islice

import numpy as np

from seapath.arrays import Floats
from seapath.readers.binary.process import reading_binary
from seapath.readers.netcdf import read_netcdf
from seapath.readers.text import SIZE_LIMIT_BYTES, check_size

MAT_SIGNATURE = b"MATLAB "
_HDF5_VERSION = b"MATLAB 7.3"
_HEADER_BYTES = 128
_TAG_BYTES = 8
_COMPRESSED = 15
#: MATLAB stores whole numbers in the smallest of these types that holds them, whatever their class.
_STORAGE = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
#: More than any saved workspace holds.
_MAX_VARIABLES = 10_000


def read_matrices(content: bytes, names: Collection[str]) -> dict[str, Floats]:
    """Those of the named arrays that the file holds."""
    with reading_binary("MAT"):
        if content.startswith(_HDF5_VERSION):
            return {
                name: array.T.astype(float)
                for name, array in read_netcdf(content, names, kind="MAT").arrays.items()
            }
        order = "<" if content[_HEADER_BYTES - 2 : _HEADER_BYTES] == b"IM" else ">"
        matrices, unpacked = {}, 0
        for kind, data in islice(_elements(memoryview(content)[_HEADER_BYTES:], order), _MAX_VARIABLES):
            if kind == _COMPRESSED:
                element = zlib.decompressobj().decompress(data, SIZE_LIMIT_BYTES + 1)
                unpacked += len(element)
                check_size(unpacked, "Once unpacked, the file")
                _, data = next(_elements(memoryview(element), order))
            _, (_, shape), (_, raw_name), *values = islice(_elements(data, order), 4)
            if (name := bytes(raw_name).decode("latin-1")) in names:
                storage, raw = values[0]
                array = np.frombuffer(raw, order + _STORAGE[storage]).astype(float)
                matrices[name] = array.reshape(np.frombuffer(shape, order + "i4"), order="F")
        return matrices


def _elements(data: memoryview, order: str) -> Iterator[tuple[int, memoryview]]:
    """The type and the bytes of each tagged element in turn."""
    while data:
        kind, size = struct.unpack_from(order + "II", data)
        if short_size := kind >> 16:  # up to four bytes fit inside the tag
            yield kind & 0xFFFF, data[_TAG_BYTES // 2 :][:short_size]
            data = data[_TAG_BYTES:]
        else:
            yield kind, data[_TAG_BYTES:][:size]
            data = data[_TAG_BYTES + size + (0 if kind == _COMPRESSED else -size % _TAG_BYTES) :]
