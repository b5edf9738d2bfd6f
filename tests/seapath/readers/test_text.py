import gzip
import io
import zipfile

import pytest

from seapath.errors import InputError, TooLargeError
from seapath.readers.profiles import read_profile
from seapath.readers.reading import Log, NeedsChoice
from seapath.readers.text import SIZE_LIMIT_BYTES, decode, read_file, unpack

TABLE = b"height_m,M\n0,340\n100,352\n"


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_every_ordinary_encoding_gives_the_same_text(encoding, line_end):
    text = "Höhe (m);T (°C)\n0;20\n"
    assert decode(text.replace("\n", line_end).encode(encoding), Log()) == text


def test_a_code_page_of_another_script_is_detected_and_stated():
    text, log = "Профиль модифицированного показателя преломления над морем\n0;340\n", Log()
    assert decode(text.encode("cp1251"), log) == text
    assert "cp1251" in log.understood[0]


@pytest.mark.parametrize("padding", [b"", bytes(43)])
@pytest.mark.parametrize("rows", [2, 60, 3000])
@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("Höhe (m);T (°C)", "cp1252"),
        ("Presión (hPa);T (°C)", "cp1252"),
        ("Höhe (m);T (°C)", "utf-8"),
        ("Высота (м);M", "cp1251"),
        ("Высота (м);M", "utf-16"),
    ],
)
def test_one_word_in_a_long_table_keeps_its_letters(header, encoding, rows, padding):
    text = header + "\n" + "".join(f"{row};{340 + 0.118 * row:.2f}\n" for row in range(rows))
    content = text.encode(encoding) + padding * (2 if encoding == "utf-16" else 1)
    assert decode(content, Log()) == text


@pytest.mark.parametrize(
    "title", ["海面上の修正屈折率".encode("cp932"), "Température ".encode() + b"\x81\x98"]
)
def test_a_title_in_an_unknown_encoding_does_not_cost_the_table(title):
    assert read_profile(title + b"\n" + TABLE).value.m_units == (340, 352)


@pytest.mark.parametrize(
    "content", [gzip.compress(TABLE), zipped({"a.txt": TABLE, "__MACOSX/._a.txt": b"x"})]
)
def test_archives_are_unpacked(content):
    assert unpack(content, Log()) == TABLE


def test_an_archive_of_several_files_asks_which():
    archive = zipped({"a.txt": b"notes", "b.csv": TABLE})
    with pytest.raises(NeedsChoice, match=r"member from: a\.txt, b\.csv"):
        read_profile(archive)
    assert read_profile(archive, {"member": "B.csv"}).value.m_units == (340, 352)


@pytest.mark.parametrize(
    "pack",
    [bytes, lambda content: gzip.compress(content, 1), lambda content: zipped({"xl/workbook.xml": content})],
)
def test_the_size_limit_holds_after_unpacking(pack):
    with pytest.raises(TooLargeError, match="32 MB"):
        read_profile(pack(bytes(SIZE_LIMIT_BYTES + 1)))


def test_too_many_lines_are_refused():
    with pytest.raises(TooLargeError, match="1,000,000 lines"):
        read_profile(b"1,2\n" * 1_000_001)


def test_read_file_names_what_went_wrong(tmp_path):
    with pytest.raises(InputError, match=r"Cannot read .*absent\.csv"):
        read_file(tmp_path / "absent.csv")
    with pytest.raises(InputError, match="Cannot read"):
        read_file(tmp_path)
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(SIZE_LIMIT_BYTES + 1)
    with pytest.raises(TooLargeError, match=r"large\.csv"):
        read_file(tmp_path / "large.csv")


@pytest.mark.parametrize(
    ("content", "explanation"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(50), "picture"),
        (b"%PDF-1.7\n", "PDF"),
        (b"\xd0\xcf\x11\xe0" + bytes(50), "Save it as xlsx"),
        (zipped({"mimetype": b"opendocument", "content.xml": b""}), "not an xlsx workbook"),
        (zipped({"xl/workbook.xml": b"<"}), "xlsx file is damaged"),
        (gzip.compress(TABLE)[:-12], "gzip file is damaged"),
        (bytes(range(256)), "not text"),
        (b"Dear colleague,\nthe profile follows.\n", "No table of numbers"),
        (b"[link]\nfrequency_ghz = 3\n", "is a scenario"),
        (b"range_km,path_loss_db\n5,120\n6,121\n", "is a curve against range"),
        (b"range_km,height_m\n5,0\n6,12\n", "is a terrain profile"),
        (b"#YY  MM DD hh mm WSPD ATMP\n2015 01 01 00 50 8.7 15.1\n", "buoy"),
    ],
)
def test_a_file_that_is_no_profile_is_explained(content, explanation):
    with pytest.raises(InputError, match=explanation):
        read_profile(content)
