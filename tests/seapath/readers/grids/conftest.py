import io
import json
import pickle
import sys
from types import SimpleNamespace

import pytest

from seapath.readers import netcdf, netcdf_process


@pytest.fixture
def netcdf_in_process(monkeypatch):
    """The same script without its own process, which is slow to start and matters only for a damaged file."""

    def run(command, input, **_):
        monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=io.BytesIO(input)))
        return SimpleNamespace(stdout=pickle.dumps(netcdf_process._contents(**json.loads(command[-1]))))

    monkeypatch.setattr(netcdf, "subprocess", SimpleNamespace(run=run))
