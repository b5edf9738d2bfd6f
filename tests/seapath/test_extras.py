import sys

import pytest

from seapath import InputError
from seapath.extras import import_extra


def test_a_missing_library_gets_the_install_command(monkeypatch):
    assert import_extra("json", "geo", "This") is sys.modules["json"]
    monkeypatch.setitem(sys.modules, "rasterio", None)
    with pytest.raises(InputError, match=r"A GeoTIFF needs.*pip install rasterio"):
        import_extra("rasterio", "geo", "A GeoTIFF")
