import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=40,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def corpus():
    """The folder that holds kodak/, screen/ and pngsuite/."""
    folder = os.environ.get("ISOPHOTE_CORPUS")
    if not folder:
        pytest.skip("ISOPHOTE_CORPUS is not set")
    assert Path(folder, "kodak").is_dir(), f"ISOPHOTE_CORPUS={folder} has no kodak folder"
    return Path(folder)
