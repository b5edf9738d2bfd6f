"""From a path to bytes, out of their archive, and into text, within a limit on size."""

import gzip
import io
import math
import re
import zipfile
from os import PathLike
from pathlib import Path

from seapath.errors import InputError, TooLargeError
from seapath.readers.binary.process import reading_binary
from seapath.readers.reading import Log

MEGABYTE = 2**20
SIZE_LIMIT_BYTES = 32 * MEGABYTE
SPLIT_IT = "Split it, or remove what you do not need. Weather can be given as one file for each year."
ZIP_SIGNATURE = b"PK\x03\x04"
GZIP_SIGNATURE = b"\x1f\x8b"
#: Enough of a file's start to tell its format, or that it is not text.
_PROBE_BYTES = 4096
#: In order of preference. With every code page allowed, `°C` is taken for Big5. Latin-1 decodes any bytes.
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252", "cp1251", "latin_1"]
_NOT_TEXT = {
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP": "a picture, not a table of numbers",
    rb"%PDF-": "a PDF document. Copy its table into a text file",
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Office file. Save it as xlsx or CSV",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a": "an archive of a kind that is not read. Unpack it first",
    rb"MATLAB \d\.\d MAT": "a MAT file, which is read only as PETOOL's curves. Save its table as CSV",
    rb"\x89HDF|CDF[\x01\x02]": "a netCDF file, not text",
    rb"CDF\x05": "a netCDF file of the kind CDF-5, which is not read. Convert it with nccopy -k nc4",
    rb".{0,80}BUFR...[\x02-\x04]": "WMO BUFR, not text",
    rb".{0,80}GRIB...[\x01\x02]": "a GRIB file, not text",
}
_CONTROL_CHARACTER = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
#: A stray control character is a slip; random bytes hold one in ten.
_MAX_CONTROL_SHARE = 0.02
#: What word processors, spreadsheets and East Asian keyboards put in place of plain characters.
_PLAIN = str.maketrans("−–“”‘’\u00a0\u202f\u2009\u3000", "--\"\"''    ", "\u200b")
_PLAIN |= {0xFEE0 + code: code for code in range(ord("!"), ord("~") + 1)}


def check_size(size: int, what: str = "The file", limit: int = SIZE_LIMIT_BYTES) -> None:
    if size > limit:
        advice = SPLIT_IT if limit == SIZE_LIMIT_BYTES else "Keep only the part that you need."
        raise TooLargeError(f"{what} is larger than the limit of {limit // MEGABYTE} MB. {advice}")


def _first_bytes(path: str | PathLike[str], count: int) -> bytes:
    try:
        with Path(path).open("rb") as file:
            return file.read(count)
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from None


def read_file(path: str | PathLike[str]) -> bytes:
    """A file's content. No more than the limit is ever read."""
    check_size(len(content := _first_bytes(path, SIZE_LIMIT_BYTES + 1)), str(path))
    return content


def start_of(content: bytes | Path) -> bytes:
    return content[:_PROBE_BYTES] if isinstance(content, bytes) else _first_bytes(content, _PROBE_BYTES)


def gunzipped(content: bytes | Path, limit: int = SIZE_LIMIT_BYTES) -> bytes:
    stream = io.BytesIO(content) if isinstance(content, bytes) else content
    with reading_binary("gzip"), gzip.open(stream) as file:
        check_size(len(content := file.read(limit + 1)), "Once unpacked, the file", limit)
    return content


def unpack(content: bytes, log: Log) -> bytes:
    """The content, out of its gzip or zip archive if it is in one. A workbook stays whole."""
    check_size(len(content))
    content = gunzipped(content) if content.startswith(GZIP_SIGNATURE) else content
    if content.startswith(ZIP_SIGNATURE):
        with reading_binary("zip or xlsx"), zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_size(sum(member.file_size for member in archive.infolist()), "Once unpacked, the file")
            names = [name for name in archive.namelist() if not re.search("^__MACOSX|/$", name)]
            if "xl/workbook.xml" in names:
                return content
            if "mimetype" in names or "[Content_Types].xml" in names:
                raise InputError("This office document is not an xlsx workbook. Save it as xlsx or CSV.")
            only = names[0] if len(names) == 1 else None
            name = log.choose("member", "File in the archive", names, only, "The archive has several files.")
            with archive.open(name) as member:
                return member.read(SIZE_LIMIT_BYTES)
    return content


def decode(content: bytes, log: Log) -> str:
    """Text with plain line ends, from any ordinary encoding."""
    for signature, what in _NOT_TEXT.items():
        if re.match(signature, content, re.DOTALL):
            raise InputError(f"The file is {what}.")
    from charset_normalizer import from_bytes

    # A table has too few words for the library's own ranking, which reads `Höhe` as Cyrillic.
    matches = from_bytes(content, cp_isolation=_ENCODINGS, threshold=math.inf, preemptive_behaviour=False)
    found = {name: match for match in matches for name in match.could_be_from_charset}
    encoding = min(found, key=lambda name: (name != "utf_8", found[name].chaos, _ENCODINGS.index(name)))
    if not encoding.startswith("utf"):
        log.understood.append(f"The text is not UTF-8, and was read as {encoding}.")
    # Loggers pad a file with NUL, UTF-16 with no byte order mark is half NUL, and DOS ends with Ctrl-Z.
    text = str(found[encoding]).replace("\ufeff", "").replace("\x00", "").rstrip("\x1a")
    text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    start = text[:_PROBE_BYTES]
    if len(_CONTROL_CHARACTER.findall(start)) > _MAX_CONTROL_SHARE * len(start):
        raise InputError("The file is not text, nor any other format that Ductlab reads.")
    return text


def plain(text: str) -> str:
    """With ASCII signs, digits, quotes and spaces."""
    return text.translate(_PLAIN)
