import pickle
from pathlib import Path

import numpy as np
import pytest

from isophote import Config, ConfigError


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"codec": "inpant"}, "did you mean inpaint"),
        ({"codec": None}, "--codec takes text"),
        ({"scan": "zigzag"}, "use one of raster, macroblock, meander, helix"),
        ({"chroma": 411}, "444, 422, 420"),
        ({"bpp": "8"}, "--bpp takes a number, not '8'"),
        ({"bpp": True}, "takes a number"),
        ({"bpp": 0}, "above 0"),
        ({"bpp": float("nan")}, "not nan"),
        ({"ttp": float("inf")}, "not inf"),
        ({"max_error": -1}, "--max-error takes a whole number from 0"),
        ({"max_error": 1.5}, "whole number, not 1.5"),
        ({"max_error": 10**400}, "whole number"),
        ({"codec": "inpaint", "density": 15}, "from 0 to 1, not 15"),
        ({"slice": "32"}, "write WxH"),
        ({"slice": (32, 8)}, "takes text"),
        ({"slice": "1080x108"}, "1088x112 would work"),
        ({"slice": "0x0"}, "32x8 would work"),
        ({"colour": ""}, "takes text"),
        ({"bpp": 8, "max_error": 0}, "keep --bpp for a fixed size, or --max-error"),
        ({"bpp": 8, "ttp": 2}, "keep one of them"),
        ({"codec": "spectral", "bpp": 2, "rank": 3}, "keep one of them"),
        ({"structure": "shared"}, "add --profile classic"),
        ({"rank": 4}, "does not apply to --codec structure; leave it out, or use --codec spectral"),
        ({"codec": "inpaint", "max_error": 0}, "use --codec structure"),
        ({"codec": "inpaint", "slice": "32x8"}, "use --codec structure or spectral"),
        ({"codec": "spectral", "profile": "display"}, "--profile does not apply"),
    ],
)
def test_a_wrong_option_is_refused_with_what_would_work(options, message):
    with pytest.raises(ConfigError, match=message):
        Config(**options)


def test_spellings_of_one_setting_are_equal():
    plain = Config(bpp=8.0, slice="32x8", chroma="420", colour="ycocg-r")
    typed = Config(bpp=np.int32(8), slice=" 32 X 8", chroma="4:2:0", colour="YCoCg_R")
    assert typed == plain
    assert hash(typed) == hash(plain)
    assert Config(chroma=420).chroma == "420"
    assert plain.slice_size == (32, 8)


def test_the_classic_profile_takes_a_cap_with_its_rate():
    assert Config(profile="classic", bpp=6, max_error=16).max_error == 16


def test_a_config_survives_a_dict_and_a_pickle():
    config = Config(codec="inpaint", mask=Path("My Mask.png"), colour="klt", cycles=2.0)
    expected = {"codec": "inpaint", "mask": "My Mask.png", "colour": "klt", "cycles": 2}
    assert config.to_dict() == expected
    assert Config(**config.to_dict()) == pickle.loads(pickle.dumps(config)) == config
    assert config.files() == ["My Mask.png"]


def test_an_unknown_keyword_is_explained_and_is_still_a_type_error():
    with pytest.raises(ConfigError, match="no option 'color'; did you mean colour") as refusal:
        Config(color="rct")
    assert isinstance(refusal.value, TypeError)
