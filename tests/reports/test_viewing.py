from dataclasses import replace

import numpy as np
import pytest

import isophote
from isophote import Picture, VideoInfo
from isophote_reports.schedule import Schedule
from isophote_reports.sources import Reading, survey
from isophote_reports.viewing import Viewing

BLACK_WHITE_RED = np.array([[[0, 0, 0], [1, 1, 1], [1, 0, 0]]])


@pytest.mark.parametrize(
    ("viewing", "tag", "depth", "codes"),
    [
        (Viewing(), "limited", 8, [(16, 128, 128), (235, 128, 128), (81, 90, 240)]),
        (Viewing(), "unknown", 10, [(64, 512, 512), (940, 512, 512), (326, 361, 960)]),
        (Viewing(), "full", 8, [(0, 128, 128), (255, 128, 128), (76, 85, 255)]),
        (Viewing("bt709"), "limited", 10, [(64, 512, 512), (940, 512, 512), (250, 409, 960)]),
        (Viewing(range="full"), "limited", 8, [(0, 128, 128), (255, 128, 128), (76, 85, 255)]),
    ],
)
def test_the_codes_of_colour_bars_are_seen_as_their_colours(viewing, tag, depth, codes):
    planes = np.array([codes]).transpose(2, 0, 1)
    picture = Picture.from_planes(planes, depth, "ycbcr", VideoInfo(range=tag))
    assert viewing.rgb(picture) == pytest.approx(BLACK_WHITE_RED, abs=1.1 / 255)


def test_grey_is_limited_only_if_it_says_so():
    grey = Picture.from_planes([np.array([[16, 235]], "u1")])
    assert Viewing().rgb(grey)[0, :, 0] == pytest.approx([16 / 255, 235 / 255])
    tagged = Picture(grey.planes, replace(grey.format, video=VideoInfo(range="limited")))
    assert Viewing().rgb(tagged)[0, :, 0].tolist() == [0, 1]


def test_the_same_samples_in_another_range_are_measured_afresh(tmp_path, sweep_of):
    sweep, sources = sweep_of("[[detail]]\nbpp = 4"), []
    for tag in ("limited", "full"):
        planes = np.zeros((3, 2, 2), "u1")
        isophote.write(
            tmp_path / "a.y4m", Picture.from_planes(planes, 8, "ycbcr", VideoInfo(range=tag))
        )
        sources.append(survey("a.y4m", tmp_path / "a.y4m", Reading({})))
    limited, full = (Schedule(sweep, [source]).job(source, "bpp=4") for source in sources)
    assert limited.key != full.key
    assert limited.source.digest == full.source.digest  # which stored baselines hold
    assert limited.source.seen_as == "BT.601, limited range"
