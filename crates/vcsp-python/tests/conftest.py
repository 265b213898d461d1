import os
from pathlib import Path

import pytest

REPOSITORY = Path(__file__).parents[3]


@pytest.fixture
def fixtures():
    return REPOSITORY / "fixtures"


@pytest.fixture
def command():
    """The `vcsp` program, which `cargo xtask python` names."""
    return os.environ.get("VCSP_COMMAND", "vcsp")
