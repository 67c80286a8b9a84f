import shutil
import subprocess

import numpy as np
import pytest


@pytest.fixture(scope="session")
def ffmpeg():
    """Run ffmpeg, the independent reader and writer, and return its standard output."""
    if not shutil.which("ffmpeg"):
        pytest.skip("ffmpeg is not installed")

    def run(*arguments):
        command = ["ffmpeg", "-nostdin", "-v", "error", "-y", *map(str, arguments)]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout

    return run


@pytest.fixture(scope="session")
def assert_same():
    def check(picture, expected):
        assert picture.format == expected.format
        for plane, wanted in zip(picture.planes, expected.planes, strict=True):
            np.testing.assert_array_equal(plane, wanted)

    return check


@pytest.fixture
def rng():
    return np.random.default_rng(1)
