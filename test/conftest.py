import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def test_data():
    """The folder of other people's robots, maps, scenes and problems."""
    beside = Path(__file__).resolve().parents[2] / "shared" / "data"
    folder = Path(os.environ.get("PIPC_TEST_DATA", beside))
    if not folder.is_dir():
        pytest.skip("third-party test data is absent; set PIPC_TEST_DATA to its folder")
    return folder
