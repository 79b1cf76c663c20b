import os
import sys
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def environment():
    """This process's own, with `marginbot` on the path and none of its settings."""
    kept = {name: value for name, value in os.environ.items() if not name.startswith("MARGINBOT_")}
    return {**kept, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{kept['PATH']}"}
