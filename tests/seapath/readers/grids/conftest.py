import pytest

from seapath.readers import netcdf
from seapath.readers.binary import netcdf_process


@pytest.fixture
def netcdf_in_process(monkeypatch, tmp_path_factory):
    """Without the child process, which is slow to start and matters only for a damaged file."""

    def run(task, content, kind, limit_s, **arguments):
        if isinstance(path := content, bytes):
            (path := tmp_path_factory.mktemp("netcdf") / "content").write_bytes(content)
        return netcdf_process.contents(path, **arguments)

    monkeypatch.setattr(netcdf, "in_child_process", run)
