"""What each release offered and stored. These tests are never changed, only added to."""

from importlib.metadata import entry_points
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def stored():
    return Path(__file__).parent / "files"


@pytest.fixture(scope="session")
def examples():
    return Path(__file__).parents[2] / "data" / "examples"


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    """Runs the installed `ductlab` command in an empty folder, and gives what it printed."""
    (script,) = entry_points(group="console_scripts", name="ductlab")
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["ductlab", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            script.load()()
        assert not stop.value.code
        return capsys.readouterr().out

    return run
