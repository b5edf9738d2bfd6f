from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def inputs():
    """Real third-party files, which are not ours to ship."""
    folder = Path(__file__).parents[2] / "shared" / "inputs"
    if not folder.is_dir():
        pytest.skip("the third-party sample files are not beside this checkout")
    return folder
