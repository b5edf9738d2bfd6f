"""The decoders' process on other systems, emulated, and what is said when it fails."""

import errno
import io
import pathlib
import tempfile

import openpyxl
import pytest

from seapath import InputError, progress
from seapath.readers.binary.process import ReaderError, in_child_process
from seapath.readers.netcdf import read_netcdf
from seapath.readers.profiles import read_profile
from tests.seapath.readers.grids.models import expected_n, grib, n_of, netcdf, pressure_levels

WINDOWS = """
import sys, tempfile
sys.modules["resource"] = sys.modules["fcntl"] = None
tempfile.TemporaryFile = tempfile.NamedTemporaryFile
"""
#: As OpenBLAS does on 128 cores, unless it is told otherwise.
MANY_CORES = """
import mmap, os
threads = int(os.environ.get("OPENBLAS_NUM_THREADS", 128))
buffers = [mmap.mmap(-1, 2**25, mmap.MAP_PRIVATE) for _ in range(threads)]
"""


@pytest.fixture
def child_module(tmp_path, monkeypatch):
    def write(name, code):
        (tmp_path / f"{name}.py").write_text(code)
        monkeypatch.syspath_prepend(tmp_path)

    return write


@pytest.mark.parametrize("system", [WINDOWS, MANY_CORES], ids=["windows", "many cores"])
def test_grib_and_netcdf_are_read_on_other_systems(system, child_module, monkeypatch, tmp_path):
    pytest.importorskip("eccodes")
    if system == MANY_CORES:
        pytest.importorskip("resource")
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    monkeypatch.setattr(tempfile, "TemporaryFile", tempfile.NamedTemporaryFile)
    child_module("sitecustomize", f"{system}\nopen({str(tmp_path / 'emulated')!r}, 'w').close()")
    model = pressure_levels().isel(valid_time=[0])
    table = read_profile(grib(model), {"at": "40,0"}).value
    assert n_of(table) == pytest.approx(expected_n(0, 40, 0), abs=0.1)
    assert read_netcdf(netcdf(model)).arrays["latitude"].tolist() == [41, 40, 39]
    assert (tmp_path / "emulated").exists()


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("import absent_library", "No module named 'absent_library'"),
        ("import os; os.abort()", "ended with code"),
        ("def read(path): len(5)", "TypeError"),
        ("def read(path): raise MemoryError", "MemoryError"),
    ],
)
def test_a_failure_of_ours_is_not_called_damage(code, cause, child_module):
    child_module("decoder", code)
    with pytest.raises(ReaderError, match=cause) as raised:
        in_child_process("decoder:read", b"good", "GRIB", 60)
    assert "damaged" not in str(raised.value)


@pytest.mark.parametrize("failure", ["raise ValueError", "os.abort()"])
def test_a_decoder_that_rejects_the_file_or_crashes_on_it_means_damage(failure, child_module):
    child_module("decoder", f"import os\ndef read(path): {failure}")
    with pytest.raises(InputError, match="GRIB file is damaged"):
        in_child_process("decoder:read", b"bad", "GRIB", 60)


def test_a_full_disk_is_named(monkeypatch):
    def write_bytes(path, content):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(pathlib.Path, "write_bytes", write_bytes)
    with pytest.raises(ReaderError, match="No space left"):
        read_netcdf(b"CDF\x01")


def test_a_cancelled_workbook_is_not_called_damaged():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append([0, 340])
    book.save(content)

    def cancel(fraction):
        raise progress.Cancelled

    with progress.listening(cancel), pytest.raises(progress.Cancelled):
        read_profile(content.getvalue())
