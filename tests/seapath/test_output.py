import math
from pathlib import Path

import pytest

from seapath import InputError
from seapath.output import csv_bytes, write_atomically


def test_csv_leaves_nan_empty_and_keeps_text_from_running_as_a_formula():
    content = csv_bytes({"name": ["=1+1", "a,b"], "loss_db": [math.nan, -1.25]})
    assert content == b'name,loss_db\n\'=1+1,\n"a,b",-1.25\n'


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    target = tmp_path / "out.csv"
    target.write_text("old")

    def fill_the_disk(path, content):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(target, b"new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
