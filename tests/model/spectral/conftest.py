import numpy as np
import pytest
from PIL import Image


@pytest.fixture
def mask_file(tmp_path):
    """Saves an array of booleans as the picture that --exact takes."""

    def save(marks):
        path = tmp_path / "mask.png"
        Image.fromarray(marks.astype(np.uint8) * 255).save(path)
        return path

    return save


@pytest.fixture
def kodak_luma(corpus):
    def load(number):
        with Image.open(corpus / "kodak" / f"kodim{number:02}.png") as picture:
            return np.array(picture.convert("L"))

    return load
