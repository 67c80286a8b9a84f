"""Pictures and shortcuts that the inpainting tests share."""

import numpy as np

import isophote
from isophote.coder import Band, Slices
from isophote.inpaint.coder import InpaintCoder
from isophote.picture.patterns import photograph
from isophote.picture.picture import Picture


def config(**options):
    return isophote.Config(codec="inpaint", **options)


def face(form):
    """A busy part of the built-in photograph."""
    return photograph(form.resized(512, 600)).crop(192, 160, form.width, form.height)


def round_trip(picture, **options):
    return isophote.decode(isophote.encode(picture, config(**options)))


def whole(form):
    return Band(0, 0, form.width, form.height)


def encode_body(picture, **options):
    coder = InpaintCoder.from_config(config(**options), picture.format)
    return coder, coder.encode_band(picture, whole(picture.format), b"").data.tobytes()


def decode_body(coder, body):
    out = Picture.zeros(coder.format)
    slices = Slices(np.frombuffer(body, np.uint8), np.array([0]), np.array([len(body)]))
    coder.decode_band(slices, whole(coder.format), b"", out)
    return out


def random_mask(shape, count, seed=0):
    return np.random.default_rng(seed).permutation(shape[0] * shape[1]).reshape(shape) < count
