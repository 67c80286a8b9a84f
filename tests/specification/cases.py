"""Seeded streams of every kind, and the two decoders' verdicts on them."""

import contextlib
import os
import random
from pathlib import Path

import isophote
from isophote import Config, PictureFormat
from isophote.picture.patterns import PATTERNS, pattern
from isophote.reference.scans import SCANS
from tests.coder_cases import mixed
from tests.specification import decoder
from tests.specification.notation import Invalid

ROUNDS = int(os.environ.get("ISOPHOTE_SPECIFICATION_ROUNDS", "1"))
TRANSFORM_FILE = str(Path(__file__).parents[1] / "conformance" / "inputs" / "transform.hex")
SPACES = [("rgb", "444")] * 4 + [("grey", "444")] + [("ycbcr", c) for c in ("444", "422", "420")]
COLOURS = [None, None, "none", "rct", "ycocg-r", "satellite", "klt", TRANSFORM_FILE]
SLICES = ["32x8", "32x8", "64x16", "96x16", "160x8"]
LARGEST = {"display": (170, 18), "classic": (170, 40), "inpaint": (30, 22), "spectral": (40, 18)}


def draw_options(coder, form, rng):
    bits = form.bit_depth * (1 if form.space == "grey" else 2.5)
    if coder in ("display", "classic"):
        rates = [
            {"bpp": round(bits * rng.uniform(0.17, 0.7), 1)},
            {"ttp": rng.choice([0, 0.5, 3, 20])},
            {"max_error": rng.choice([0, 1, 5, 40])},
        ]
        return {
            "profile": coder,
            "scan": rng.choice(SCANS),
            "slice": rng.choice(SLICES),
            "structure": rng.choice(["shared", "per-channel"]) if coder == "classic" else None,
            **rng.choice([rates[0], *rates]),
        }
    if coder == "inpaint":
        return {
            "codec": coder,
            "mask": rng.choice(["dither", "edge", "threshold"]),
            "density": rng.choice([0, 0.05, 0.3, 0.9]),
            "step": rng.choice([None, 1, 9]),
            "subsample": rng.choice([1, 1, 3, 16]),
            "cycles": rng.choice([0, 0, 1, 2]),
            "fraction_bits": rng.choice([None, 0, 8]),
            "tonal": 0,
        }
    method = rng.choice(["symmetric", "skew", "both", "svd"])
    return {
        "codec": coder,
        "method": method,
        "block": rng.choice([8, 8, 8, 16, 32]),
        "slice": rng.choice([None, "32x32", "32x8"]),
        "triangle": rng.choice(["upper", "lower"]) if method in ("symmetric", "skew") else None,
        **rng.choice([{"rank": rng.randint(1, 8)}, {"bpp": round(bits * rng.uniform(0.1, 1), 1)}]),
    }


def draw_cases(coder, seed, largest=None):
    """Pictures with options, without end. The encoder refuses some."""
    rng = random.Random(f"{coder} {seed}")
    while True:
        size = [rng.randint(1, side) for side in largest or LARGEST[coder]]
        form = PictureFormat(*size, rng.choice([8, 8, 8, 9, 10, 12, 15, 16]), *rng.choice(SPACES))
        options = draw_options(coder, form, rng)
        options["colour"] = rng.choice(COLOURS)
        options["chroma"] = rng.choice([None, None, None, None, "444", "422", "420"])
        name = rng.choice([None] * 8 + list(PATTERNS))
        yield pattern(name, form, seed) if name else mixed(form), options


def draw_stream(coder, seed, largest=None):
    """Of the first case that the encoder accepts."""
    for picture, options in draw_cases(coder, seed, largest):
        with contextlib.suppress(isophote.ConfigError):
            return isophote.encode(picture, Config(**options))
    raise AssertionError("the cases have no end")


def model_verdict(data):
    """The samples as lists, or the refusal."""
    try:
        return [[p.tolist() for p in frame.planes] for frame in isophote.decode_frames(data)]
    except isophote.StreamError as refusal:
        return refusal


def pages_verdict(data):
    try:
        return decoder.decode(data)
    except Invalid as refusal:
        return refusal


def agreed_verdict(data):
    """Whether the stream is valid. Both decoders must say the same, and give the same samples."""
    model, pages = model_verdict(data), pages_verdict(data)
    if isinstance(pages, Invalid):
        assert isinstance(model, isophote.StreamError), f"only the pages refuse: {pages}"
        return False
    assert not isinstance(model, isophote.StreamError), f"only the model refuses: {model}"
    assert model == pages, "the samples differ"
    return True
