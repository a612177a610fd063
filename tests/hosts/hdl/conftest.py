import shutil
from pathlib import Path

import pytest


@pytest.fixture
def ghdl(missing):
    if not shutil.which("ghdl"):
        missing("GHDL is not installed")


@pytest.fixture
def stepper(tmp_path):
    """Puts the file that the tests' drivers include beside them."""
    return Path(shutil.copy(Path(__file__).with_name("stepper.vh"), tmp_path))
