from pathlib import Path

import pytest
from hypothesis import settings

pytest_plugins = ["tests.browser.fixtures"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


def pytest_make_parametrize_id(val, argname):
    """Archives hold the time of day, and parallel workers must name their tests alike."""
    return argname if isinstance(val, bytes) else None


@pytest.fixture(scope="session")
def inputs():
    """Real third-party files, which are not ours to ship."""
    folder = Path(__file__).parents[2] / "shared" / "inputs"
    if not folder.is_dir():
        pytest.skip("the third-party sample files are not beside this checkout")
    return folder
