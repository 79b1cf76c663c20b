import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def market():
    """The folder of real exchange files."""
    folder = os.environ.get("MARGINBOT_TEST_MARKET")
    if not folder:
        pytest.skip("MARGINBOT_TEST_MARKET does not name the folder of real exchange files")
    return Path(folder)
