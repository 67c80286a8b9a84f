"""Small pictures and options that between them take each coder down its main paths."""

import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np

from isophote import Config, Picture, PictureFormat
from isophote.picture.patterns import pattern

RGB = PictureFormat(70, 19)
GREY = PictureFormat(33, 9, 16, "grey")
VIDEO = PictureFormat(37, 18, 10, "ycbcr", "420")

_OPTIONS = {
    "display": [
        (RGB, {"bpp": 6}),
        (RGB, {"bpp": 8, "slice": "32x8", "scan": "helix"}),
        (RGB, {"max_error": 1, "slice": "64x16", "colour": "ycocg-r"}),
        (GREY, {"ttp": 4, "scan": "meander"}),
        (VIDEO, {"slice": "32x8"}),
    ],
    "classic": [
        (RGB, {"ttp": 4}),
        (RGB, {"bpp": 16, "slice": "32x8", "scan": "helix", "structure": "per-channel"}),
        (GREY, {"max_error": 0, "scan": "meander"}),
        (VIDEO, {"max_error": 3, "slice": "32x16"}),
    ],
    "inpaint": [
        (RGB.resized(21, 11), {"density": 0.2, "colour": "klt", "tonal": 2}),
        (GREY, {"mask": "edge", "tonal": 1}),
        (VIDEO, {"bpp": 2, "tonal": 0}),
    ],
    "spectral": [
        (RGB, {"rank": 2, "block": 8, "slice": "32x8"}),
        (GREY, {"method": "skew", "rank": 2, "block": 8}),
        (GREY, {"method": "symmetric", "rank": 3, "block": 16}),
        (VIDEO, {"method": "svd", "bpp": 4, "block": 8}),
    ],
}
CODERS = list(_OPTIONS)


def mixed(form):
    """Stripes of texture, text and noise, so that smooth, flat and fallback tools all come up."""
    kinds = zip(*(pattern(name, form).planes for name in ("texture", "text", "noise")), strict=True)
    planes = [
        np.choose((np.arange(len(choices[0]))[:, None] << down) // 8 % 3, choices)
        for choices, (_, down) in zip(kinds, form.plane_shifts, strict=True)
    ]
    return Picture(planes, form)


def choice_of(coder):
    return {"profile": coder} if coder in ("display", "classic") else {"codec": coder}


def cases(coder):
    choice = choice_of(coder)
    return [(mixed(form), Config(**choice, **options)) for form, options in _OPTIONS[coder]]


def run_module(module, *arguments, **environment):
    """The JSON that a module of the tests prints, in a process with numba set up another way."""
    done = subprocess.run(
        [sys.executable, "-m", module, *map(str, arguments)],
        cwd=Path(__file__).parents[1],
        env=os.environ | environment,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)
