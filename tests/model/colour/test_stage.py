import numpy as np
import pytest

from isophote.colour.fixed import MULTIRESOLUTION, SATELLITE
from isophote.colour.lifting import Step
from isophote.colour.stage import ColourStage
from isophote.colour.transform import Transform
from isophote.colour.transform_file import transform_text
from isophote.errors import ConfigError, StreamError
from isophote.picture.patterns import photograph
from isophote.picture.picture import PictureFormat

RGB = PictureFormat(40, 24, 10)
GREY = PictureFormat(40, 24, 8, "grey")
YCBCR = PictureFormat(40, 24, 8, "ycbcr")
SUBSAMPLED = PictureFormat(40, 24, 8, "ycbcr", "420")


def saved(folder, transform):
    (folder / "t.hex").write_text(transform_text(transform))
    return str(folder / "t.hex")


@pytest.mark.parametrize(
    ("code", "name"), list(enumerate(["none", "rct", "ycocg-r", "satellite", "klt", ""]))
)
def test_a_decoder_gets_the_encoders_transform_from_the_stream_alone(code, name, tmp_path):
    frame = photograph(RGB)
    encoder = ColourStage.from_config(name or saved(tmp_path, SATELLITE), RGB)
    own = encoder.frame_parameters(frame if encoder.needs_frame else None)
    decoder, rest = ColourStage.from_parameters(encoder.parameters() + b"rest", RGB)
    assert (encoder.parameters()[0], rest, len(own)) == (code, b"rest", decoder.frame_bytes)
    planes = encoder.transform(own).forward(frame.planes)
    assert np.array_equal(decoder.transform(own + b"more").inverse(planes), frame.planes)
    for plane, (low, high) in zip(planes, decoder.ranges, strict=True):
        assert low <= plane.min() <= plane.max() <= high


def test_the_default_applies_to_rgb_alone():
    names = [ColourStage.from_config(None, f, "rct").name for f in (RGB, GREY, YCBCR, SUBSAMPLED)]
    assert names == ["rct", "none", "none", "none"]


@pytest.mark.parametrize(
    ("colour", "form", "cause"),
    [
        ("klt", GREY, "grey"),
        ("rct", YCBCR, "needs RGB"),
        ("klt", SUBSAMPLED, "4:2:0"),
        ("in-loop", RGB, "display profile"),
        ("ycocg", RGB, "nor one of none, rct, ycocg-r"),
    ],
)
def test_a_choice_that_does_not_suit_the_picture_is_refused(colour, form, cause):
    with pytest.raises(ConfigError, match=cause):
        ColourStage.from_config(colour, form)


def test_a_file_that_a_coder_cannot_use_is_refused_by_name(tmp_path):
    with pytest.raises(ConfigError, match=r"t\.hex: the transform has 4 channels"):
        ColourStage.from_config(saved(tmp_path, MULTIRESOLUTION), RGB)
    with pytest.raises(ConfigError, match=r"t\.hex: 8-bit samples give a plane"):
        ColourStage.from_config(saved(tmp_path, Transform((Step(0, (0, 99, 0)),), (0, 1, 2))), RGB)


@pytest.mark.parametrize(
    ("data", "form"),
    [
        (b"", RGB),
        (b"\6", RGB),
        (b"\1", GREY),
        (b"\5", RGB),
        (b"\5\3\1\0\1\2", RGB),
        (b"\5\1\0\0", RGB),
    ],
)
def test_a_bad_header_is_refused(data, form):
    with pytest.raises(StreamError):
        ColourStage.from_parameters(data, form)


def test_a_frame_may_not_bring_a_klt_that_is_missing_or_wider_than_promised():
    stage = ColourStage.from_config("klt", RGB)
    wide = Transform((Step(0, (0, 2, 0)), *[Step(0, (0, 0, 0))] * 3), (0, 1, 2))
    for data in (b"", SATELLITE.to_bytes(), wide.to_bytes()):
        with pytest.raises(StreamError, match="KLT"):
            stage.transform(data)
